//! Public strip-packing instances as jobs.

use super::name_of;
use anyhow::{Context, Result, ensure};
use freenest_dxf::{ExportOptions, export};
use freenest_geometry::{Contour, Point, Shape};
use serde_json::Value;
use std::fs;
use std::path::Path;

/// Instances have no units. Each is scaled by a power of ten to a roll between this and ten times this wide.
const MIN_WIDTH: f64 = 450.0;

/// Writes `NAME.toml`, and the parts under `NAME/`.
pub fn convert(instance: &Path, out: &Path) -> Result<()> {
    let read = || {
        // The collections spell their keys `AllowedOrientations` or `allowed_orientations`.
        let json: Value = serde_json::from_str(&fs::read_to_string(instance)?.to_lowercase().replace('_', ""))?;
        write_job(&json, &name_of(instance), out)
    };
    read().with_context(|| format!("cannot convert {}", instance.display()))
}

fn write_job(json: &Value, name: &str, out: &Path) -> Result<()> {
    let width = json["stripheight"].as_f64().or(json["strip"]["height"].as_f64()).context("it has no strip height")?;
    ensure!(width > 0.0, "its strip height is {width}");
    let scale = 10f64.powf((MIN_WIDTH / width).log10().ceil());
    fs::create_dir_all(out.join(name))?;
    let mut job = format!("[[stock]]\nroll = {:.6}\n", width * scale);
    for (index, item) in json["items"].as_array().context("it has no items")?.iter().enumerate() {
        let data = &item["shape"]["data"];
        let mut points: Vec<Point> = serde_json::from_value(data.get("outer").unwrap_or(data).clone())?;
        points.dedup();
        if points.first() == points.last() {
            points.pop();
        }
        let file = format!("{name}/p{index:03}.dxf");
        let part = Shape::from(Contour::polygon(points)).scaled(scale);
        fs::write(out.join(&file), export(&[part.into()], &[], &ExportOptions::default()))?;
        let angles = [&item["allowedorientations"], &item["orientation"]["rotation"]["angles"]]
            .into_iter()
            .find(|angles| angles.is_array());
        let count = item["demand"].as_u64().context("an item has no demand")?;
        let rotation = angles.unwrap_or(&"free".into()).to_string();
        job += &format!("\n[[part]]\nfile = {}\nquantity = {count}\nrotation = {rotation}\n", Value::from(file));
    }
    Ok(fs::write(out.join(format!("{name}.toml")), job)?)
}

#[cfg(test)]
mod tests {
    use freenest_nest::{Rotation, StockForm};

    #[test]
    fn both_spellings_give_the_same_job() {
        let shape = "[[0, 0], [4, 0], [0, 3], [0, 0]]";
        let old = format!(
            r#"{{"Items": [{{"Demand": 2, "AllowedOrientations": [0, 180], "Shape": {{"Data": {shape}}}}}], "Strip": {{"Height": 20}}}}"#
        );
        let new = format!(
            r#"{{"items": [{{"demand": 2, "orientation": {{"rotation": {{"angles": [0, 180]}}}}, "shape": {{"data": {shape}}}}}], "strip_height": 20}}"#
        );
        for text in [old, new] {
            let folder = tempfile::tempdir().unwrap();
            std::fs::write(folder.path().join("a.json"), text).unwrap();
            super::convert(&folder.path().join("a.json"), folder.path()).unwrap();
            let problem = crate::bench::problem_of(&folder.path().join("a.toml")).unwrap();
            assert_eq!(problem.stocks[0].form, StockForm::Roll { width: 2000.0 });
            assert_eq!(
                (problem.items[0].required(), &problem.items[0].rotation),
                (2, &Rotation::Listed(vec![0.0, 180.0]))
            );
            assert!((problem.items[0].shape.area() - 60_000.0).abs() < 1e-6);
        }
    }
}
