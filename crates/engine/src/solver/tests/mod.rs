mod buildings;
mod ensembles;
mod networks;
mod parts;
mod trees;
