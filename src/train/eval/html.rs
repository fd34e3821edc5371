//! The report as one web page that needs no other file and no script.

use std::io::{self, Write};

use plotters::style::RGBColor;

use super::{Report, plots};
use crate::train::Table;

const HEAD: &str = r#"<!DOCTYPE html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>dors policy evaluation</title>
<style>
body { font: 15px/1.5 system-ui, sans-serif; color: #222; background: #fff; max-width: 76rem; margin: 2rem auto; padding: 0 1rem; }
h2 { font-size: 1.15rem; margin: 2rem 0 .5rem; }
.table { overflow-x: auto; }
table { border-collapse: collapse; font-variant-numeric: tabular-nums; }
th, td { padding: .2rem .7rem; text-align: left; white-space: nowrap; border-bottom: 1px solid #ddd; }
th { border-bottom-color: #222; }
.number { text-align: right; }
.fault { color: #b00020; font-weight: bold; }
.plots { display: flex; flex-wrap: wrap; gap: 1.5rem; }
figure { margin: 0; max-width: 480px; overflow-wrap: anywhere; }
svg { max-width: 100%; height: auto; }
.key { display: inline-block; margin-right: 1em; }
</style>
<h1>Policy evaluation</h1>"#;

fn escape(text: &str) -> String {
    text.replace('&', "&amp;")
        .replace('<', "&lt;")
        .replace('>', "&gt;")
}

fn write_table(title: &str, table: &Table, out: &mut dyn Write) -> io::Result<()> {
    writeln!(
        out,
        "<h2>{}</h2>\n<div class=\"table\"><table>",
        escape(title)
    )?;
    let rows = table.rows.iter().map(|cells| ("td", cells));
    for (tag, cells) in [("th", &table.headings)].into_iter().chain(rows) {
        write!(out, "<tr>")?;
        for (cell, &right) in cells.iter().zip(&table.right_aligned) {
            write!(
                out,
                "<{tag}{}>{}</{tag}>",
                if right { " class=\"number\"" } else { "" },
                escape(cell)
            )?;
        }
        writeln!(out, "</tr>")?;
    }
    writeln!(out, "</table></div>")
}

impl Report {
    pub fn write_html(&self, out: &mut dyn Write) -> io::Result<()> {
        writeln!(out, "{HEAD}\n<p>{}</p>", escape(&self.method().join(" ")))?;
        for fault in self.faults() {
            writeln!(out, "<p class=\"fault\">{}</p>", escape(&fault))?;
        }
        for group in &self.groups {
            write_table(&self.title(group), &group.table(), out)?;
        }
        self.write_plots(out)?;
        write_table("CPU seconds for each instance", &self.instance_table(), out)?;
        writeln!(out, "</html>")
    }

    fn write_plots(&self, out: &mut dyn Write) -> io::Result<()> {
        let solvers = 0..self.plan.solvers.len();
        let keys: String = solvers.clone().map(|solver| self.key(solver)).collect();
        let mut figures = vec![(
            format!("<b>Cactus plot.</b> Lower and further right is better.<br>{keys}"),
            self.cactus(),
        )];
        for solver in solvers.skip(1) {
            let caption = "<b>Scatter plot.</b> Lower is faster; a red line is the limit.";
            figures.push((
                format!("{caption}<br>{}", self.key(solver)),
                self.scatter(solver),
            ));
        }
        for instance in self
            .instances
            .iter()
            .filter(|instance| instance.has_costs())
        {
            let caption = format!(
                "<b>Cost over time.</b> {}, level {} from the highest.<br>{keys}",
                escape(&instance.name),
                instance.deciding_level() + 1
            );
            figures.push((caption, instance.costs_over_time(self.plan.time_limit)));
        }
        writeln!(out, "<h2>Plots</h2>\n<div class=\"plots\">")?;
        for (caption, svg) in figures {
            let svg = svg.map_err(|error| io::Error::other(error.to_string()))?;
            writeln!(
                out,
                "<figure>{svg}<figcaption>{caption}</figcaption></figure>"
            )?;
        }
        writeln!(out, "</div>")
    }

    fn key(&self, solver: usize) -> String {
        let (RGBColor(red, green, blue), name) = (
            plots::colour(solver),
            escape(&self.plan.solvers[solver].name),
        );
        format!(
            "<span class=\"key\"><span style=\"color: rgb({red},{green},{blue})\">●</span> {name}</span>"
        )
    }
}
