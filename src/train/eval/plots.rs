//! Cactus and scatter plots, and costs over time, as SVG. No text of the user's goes into them.

use std::error::Error;
use std::ops::Range;

use plotters::chart::MeshStyle;
use plotters::coord::ranged1d::ValueFormatter;
use plotters::prelude::*;

use super::summary::SHORTEST_SECONDS;
use super::{Instance, Report};

const SIZE: (u32, u32) = (480, 400);
const FONT: (&str, u32) = ("sans-serif", 16);
/// The number of labels is so low that only powers of ten get one.
const TIME_LABELS: usize = 8;
const GRID: RGBColor = RGBColor(228, 228, 228);
/// Grey for the baseline, then Okabe and Ito's colours, which colour-blind readers can tell apart.
const COLOURS: [(u8, u8, u8); 7] = [
    (70, 70, 70),
    (0, 114, 178),
    (230, 159, 0),
    (0, 158, 115),
    (204, 121, 167),
    (213, 94, 0),
    (86, 180, 233),
];

pub fn colour(solver: usize) -> RGBColor {
    let (red, green, blue) = COLOURS[solver % COLOURS.len()];
    RGBColor(red, green, blue)
}

fn seconds_label(seconds: &f64) -> String {
    ((seconds * 1e6).round() / 1e6).to_string()
}

impl Report {
    /// From a little under a power of ten to a little above the longest time.
    fn time_range(&self) -> Range<f64> {
        let runs = self.instances.iter().flat_map(|instance| &instance.runs);
        let times = runs.map(|run| run.seconds.max(SHORTEST_SECONDS));
        let start = 10f64.powf(times.clone().fold(f64::MAX, f64::min).log10().floor());
        0.8 * start..times.fold(10.0 * start, f64::max) * 1.3
    }

    /// For each solver, how many instances it solves within each time.
    pub(super) fn cactus(&self) -> Result<String, Box<dyn Error>> {
        let mut svg = String::new();
        let area = SVGBackend::with_string(&mut svg, SIZE).into_drawing_area();
        let mut chart = frame(&area)
            .build_cartesian_2d(0..self.instances.len() + 1, self.time_range().log_scale())?;
        mesh(&mut chart).x_desc("instances solved").draw()?;
        for solver in 0..self.plan.solvers.len() {
            let solved = self
                .instances
                .iter()
                .map(|instance| &instance.runs[solver])
                .filter(|run| run.is_solved());
            let mut times: Vec<_> = solved
                .map(|run| run.seconds.max(SHORTEST_SECONDS))
                .collect();
            times.sort_by(f64::total_cmp);
            chart.draw_series(
                LineSeries::new((1..).zip(times), colour(solver).filled().stroke_width(2))
                    .point_size(3),
            )?;
        }
        drop(chart);
        drop(area);
        Ok(svg)
    }

    /// One point for each instance: the baseline's time against that of `solver`.
    pub(super) fn scatter(&self, solver: usize) -> Result<String, Box<dyn Error>> {
        let mut svg = String::new();
        let area = SVGBackend::with_string(&mut svg, SIZE).into_drawing_area();
        let (range, limit) = (self.time_range(), self.plan.time_limit);
        let mut chart = frame(&area)
            .build_cartesian_2d(range.clone().log_scale(), range.clone().log_scale())?;
        mesh(&mut chart)
            .x_desc("CPU seconds without a policy")
            .x_labels(TIME_LABELS)
            .x_label_formatter(&seconds_label)
            .draw()?;
        let Range { start, end } = range;
        chart.draw_series(LineSeries::new(
            [(start, start), (end, end)],
            BLACK.mix(0.6),
        ))?;
        if range.contains(&limit) {
            chart.draw_series(LineSeries::new(
                [(start, limit), (limit, limit), (limit, start)],
                RED.mix(0.6),
            ))?;
        }
        let time = |seconds: f64| seconds.max(SHORTEST_SECONDS);
        let points = self.instances.iter().map(|instance| {
            (
                time(instance.runs[0].seconds),
                time(instance.runs[solver].seconds),
            )
        });
        chart.draw_series(
            points.map(|point| Circle::new(point, 4, colour(solver).mix(0.7).filled())),
        )?;
        drop(chart);
        drop(area);
        Ok(svg)
    }
}

impl Instance {
    /// The level that decides between the solvers: the first on which their best costs differ, or else the last.
    pub(super) fn deciding_level(&self) -> usize {
        let best: Vec<_> = self
            .runs
            .iter()
            .filter_map(|run| Some(&run.costs.last()?.1))
            .collect();
        let levels = best.iter().map(|costs| costs.len()).min().unwrap_or(0);
        (0..levels)
            .find(|&level| best.iter().any(|costs| costs[level] != best[0][level]))
            .unwrap_or(levels.saturating_sub(1))
    }

    /// Each solver's cost on that level, from when the levels above it are at their best.
    pub(super) fn costs_over_time(&self, limit: f64) -> Result<String, Box<dyn Error>> {
        let level = self.deciding_level();
        let lines = self.runs.iter().map(|run| {
            let settled = run.costs.iter().filter(|(_, costs)| {
                costs.get(..level) == run.costs.last().and_then(|best| best.1.get(..level))
            });
            let steps = settled.filter_map(|(time, costs)| {
                Some((time.max(SHORTEST_SECONDS), *costs.get(level)? as f64))
            });
            let mut points: Vec<(f64, f64)> = Vec::new();
            for (time, cost) in steps {
                points.extend(points.last().map(|last| (time, last.1)));
                points.push((time, cost));
            }
            points.extend(points.last().map(|last| (run.seconds.max(last.0), last.1)));
            points
        });
        let lines: Vec<_> = lines.collect();
        let points = || lines.iter().flatten();
        let [start, low] = [
            points().map(|point| point.0).fold(limit / 10.0, f64::min),
            points().map(|point| point.1).fold(f64::MAX, f64::min),
        ];
        let high = points().map(|point| point.1).fold(low + 1.0, f64::max);
        let end = points().map(|point| point.0).fold(10.0 * start, f64::max);
        let mut svg = String::new();
        let area = SVGBackend::with_string(&mut svg, SIZE).into_drawing_area();
        let margin = (high - low) / 20.0;
        let mut chart = frame(&area).build_cartesian_2d(
            (0.8 * start..1.3 * end).log_scale(),
            low - margin..high + margin,
        )?;
        mesh(&mut chart)
            .y_desc("cost")
            .x_desc("CPU seconds")
            .x_labels(TIME_LABELS)
            .x_label_formatter(&seconds_label)
            .draw()?;
        for (solver, line) in lines.into_iter().enumerate() {
            chart.draw_series(LineSeries::new(line, colour(solver).stroke_width(2)))?;
        }
        drop(chart);
        drop(area);
        Ok(svg)
    }
}

fn frame<'a, B: DrawingBackend>(
    area: &'a DrawingArea<B, plotters::coord::Shift>,
) -> ChartBuilder<'a, 'static, B> {
    let mut builder = ChartBuilder::on(area);
    builder
        .margin(12)
        .x_label_area_size(44)
        .y_label_area_size(60);
    builder
}

/// The grid, and time as the vertical axis.
fn mesh<
    'a,
    'b,
    B: DrawingBackend,
    X: Ranged + ValueFormatter<X::ValueType>,
    Y: Ranged<ValueType = f64> + ValueFormatter<f64>,
>(
    chart: &'b mut ChartContext<'a, B, Cartesian2d<X, Y>>,
) -> MeshStyle<'a, 'b, X, Y, B> {
    let mut mesh = chart.configure_mesh();
    mesh.y_desc("CPU seconds")
        .y_labels(TIME_LABELS)
        .y_label_formatter(&seconds_label);
    // plotters overflows when it is asked for no light lines, so they are drawn unseen.
    mesh.max_light_lines(1).light_line_style(TRANSPARENT);
    mesh.label_style(FONT).bold_line_style(GRID);
    mesh
}
