//! Systems that are drawn to scale on an architect's plan.

pub(crate) mod connect;
pub(crate) mod corners;
pub(crate) mod floors;
pub(crate) mod moving;
pub(crate) mod routing;
pub(crate) mod to_scale;
pub(crate) mod underlay;
