mod networks;
mod parts;
mod trees;
