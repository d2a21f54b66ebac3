//! Systems that are drawn to scale on an architect's plan.
//!
//! | File | Its job |
//! |---|---|
//! | `to_scale` | The lengths and rooms that follow from the drawing |
//! | `underlay` | The architect's plan under a level |
//! | `draw_run` | Drawing runs and risers |
//! | `terminals` | Placing, moving and disconnecting terminals |
//! | `connect` | Connecting loose terminals to the nearest main |
//! | `moving` | Moving nodes |
//! | `floors` | Copying a floor |

pub(super) mod connect;
pub(super) mod draw_run;
pub(super) mod floors;
pub(super) mod moving;
pub(super) mod terminals;
pub(super) mod to_scale;
pub(super) mod underlay;
