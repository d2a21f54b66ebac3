//! Turns the profiles that solids are swept from into points, in the model's own unit of length.

use std::f64::consts::TAU;

use glam::DVec3;

use super::curves::{CurveReader, MAX_DEPTH, circle, on_circle};
use super::placement::{frame_at, transformed};
use crate::ifc::step::Entity;

impl CurveReader<'_> {
    /// The corners of a profile's outer edge, in order.
    pub fn profile(&self, profile: &Entity) -> Option<Vec<DVec3>> {
        self.nested_profile(profile, 0)
    }

    /// Every profile starts with the attributes ProfileType and ProfileName.
    fn nested_profile(&self, profile: &Entity, depth: usize) -> Option<Vec<DVec3>> {
        if depth > MAX_DEPTH {
            self.file.report_cycle(profile.id);
            return None;
        }
        match &*profile.class {
            // (…, OuterCurve)
            "ARBITRARYCLOSEDPROFILEDEF" | "ARBITRARYPROFILEDEFWITHVOIDS" => self.curve(&self.file.follow(profile, 2)?),
            // (…, ParentProfile, Operator)
            "DERIVEDPROFILEDEF" => {
                let parent = self.nested_profile(&self.file.follow(profile, 2)?, depth + 1)?;
                Some(transformed(&parent, frame_at(self.file, profile, 3)?))
            }
            // (…, Position), and then the dimensions.
            _ => Some(transformed(&parametric_profile(profile)?, frame_at(self.file, profile, 2)?)),
        }
    }
}

fn parametric_profile(profile: &Entity) -> Option<Vec<DVec3>> {
    let dimensions = || Some(DVec3::new(profile.number(3)?, profile.number(4)?, 0.0));
    match &*profile.class {
        // (…, Radius)
        "CIRCLEPROFILEDEF" | "CIRCLEHOLLOWPROFILEDEF" => Some(circle(profile.number(3)?)),
        // (…, SemiAxis1, SemiAxis2)
        "ELLIPSEPROFILEDEF" => {
            let radii = dimensions()?;
            Some(circle(1.0).into_iter().map(|point| point * radii).collect())
        }
        // (…, XDim, YDim, WallThickness, InnerFilletRadius, OuterFilletRadius), or only the first two of these.
        "RECTANGLEPROFILEDEF" | "RECTANGLEHOLLOWPROFILEDEF" => {
            Some(rounded_rectangle(dimensions()?, profile.number(7).unwrap_or(0.0)))
        }
        // (…, XDim, YDim, RoundingRadius)
        "ROUNDEDRECTANGLEPROFILEDEF" => Some(rounded_rectangle(dimensions()?, profile.number(5).unwrap_or(0.0))),
        _ => None,
    }
}

/// Each rounded corner gives three points, and each sharp corner one.
fn rounded_rectangle(sides: DVec3, radius: f64) -> Vec<DVec3> {
    let first_corner_centre = sides / 2.0 - DVec3::new(radius, radius, 0.0);
    let mut points = Vec::new();
    for quarter in [0.0, 1.0, 2.0, 3.0] {
        let corner_centre = first_corner_centre * on_circle(1.0, TAU * (quarter + 0.5) / 4.0).signum();
        for share in [0.0, 0.5, 1.0] {
            points.push(corner_centre + on_circle(radius, TAU * (quarter + share) / 4.0));
        }
    }
    points.dedup();
    points
}
