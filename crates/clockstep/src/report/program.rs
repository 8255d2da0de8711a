//! A program's control-flow graph, its blocks one below another, and a run that can be stepped.

use super::Text;
use clockstep_books::{ProgramPoint, Walkthrough};
use std::ops::Range;

/// In pixels. The width of a character is that of the style sheet's 13-pixel monospace.
const CHARACTER: usize = 8;
const LINE: usize = 19;
const PADDING: usize = 6;
const GAP: usize = 20;
const LANE: usize = 14;
/// The characters that an assertion's role takes.
const ROLE: usize = 11;

pub fn draw(page: &mut String, walkthrough: &Walkthrough) {
    html!(page, "<div class=program><div class=graph>");
    graph(page, &walkthrough.points);
    html!(page, "</div>\n");
    if let Some(last) = walkthrough.run.len().checked_sub(1) {
        html!(
            page,
            "<div class=run><p>{}</p><div class=controls>\
             <button data-by=-1 aria-label='Step back'>&lsaquo; back</button>\
             <input type=range min=0 max={last} value=0 aria-label=Step>\
             <button data-by=1 aria-label='Step forward'>step &rsaquo;</button></div>\
             <table><tr><th>step<td><output>0</output> of {last}",
            Text(&walkthrough.caption),
        );
        walkthrough
            .variables
            .iter()
            .for_each(|it| html!(page, "<tr><th>{}<td class=now>", Text(it)));
        html!(page, "</table><ol hidden>");
        for (point, values) in &walkthrough.run {
            html!(page, "<li data-point={point}>");
            values.iter().for_each(|value| html!(page, "<i>{}</i>", Text(value)));
        }
        html!(page, "</ol></div>");
    }
    html!(page, "</div>\n");
}

/// The edges other than from a point to the next.
fn jumps(points: &[ProgramPoint]) -> Vec<(usize, usize)> {
    let edges = points
        .iter()
        .enumerate()
        .flat_map(|(from, it)| it.successors.iter().map(move |&to| (from, to)));
    edges.filter(|&(from, to)| to != from + 1 && to < points.len()).collect()
}

fn blocks(points: &[ProgramPoint], jumps: &[(usize, usize)]) -> Vec<Range<usize>> {
    let is_start = |&index: &usize| {
        index == 0
            || points[index - 1].successors != [index]
            || !points[index].assertions.is_empty()
            || jumps.iter().any(|&(_, to)| to == index)
    };
    let starts: Vec<usize> = (0..points.len()).filter(is_start).chain([points.len()]).collect();
    starts.windows(2).map(|pair| pair[0]..pair[1]).collect()
}

/// For each jump, the first lane from the code in which it crosses no other. Short ones go inside.
fn lanes(jumps: &[(usize, usize)]) -> Vec<usize> {
    let spans: Vec<_> = jumps.iter().map(|&(from, to)| (from.min(to), from.max(to))).collect();
    let (mut order, mut lanes): (Vec<usize>, _) =
        ((0..jumps.len()).collect(), vec![0; jumps.len()]);
    order.sort_by_key(|&index| spans[index].1 - spans[index].0);
    for (count, &index) in order.iter().enumerate() {
        let overlaps =
            |&&other: &&usize| spans[other].0 <= spans[index].1 && spans[index].0 <= spans[other].1;
        let taken: Vec<usize> =
            order[..count].iter().filter(overlaps).map(|&it| lanes[it]).collect();
        lanes[index] = (1..).find(|lane| !taken.contains(lane)).unwrap_or(1);
    }
    lanes
}

fn graph(page: &mut String, points: &[ProgramPoint]) {
    let jumps = jumps(points);
    let lanes = lanes(&jumps);
    let left = LANE * (1 + lanes.iter().max().unwrap_or(&0));
    let pc_width = points.iter().map(|point| point.pc.chars().count()).max().unwrap_or(0);
    let code = |point: &ProgramPoint| format!("{:>pc_width$}  {}", point.pc, point.instruction);
    let claims =
        points.iter().flat_map(|point| &point.assertions).flat_map(|(_, text)| text.lines());
    let widths = claims
        .map(|line| ROLE + line.chars().count())
        .chain(points.iter().map(|it| code(it).chars().count()));
    let width = 2 * PADDING + CHARACTER * widths.max().unwrap_or(0).max(24);

    let (mut shapes, mut y) = (String::new(), 1);
    // Where an arrow to each point ends, and where one from it starts.
    let (mut entries, mut exits) = (vec![0; points.len()], vec![0; points.len()]);
    for block in blocks(points, &jumps) {
        let (top, mut rows) = (y, String::new());
        y += PADDING;
        let mut row = |attributes: &str, text: &str| {
            html!(rows, "<g {attributes}><rect x={left} y={y} width={width} height={LINE} />");
            html!(rows, "<text x={} y={}>{}</text></g>", left + PADDING, y + LINE - 5, Text(text));
            y += LINE;
            y - LINE / 2
        };
        for index in block.clone() {
            for (role, text) in &points[index].assertions {
                for (number, line) in text.lines().enumerate() {
                    row(
                        "class=assertion",
                        &format!("{:ROLE$}{line}", if number == 0 { role } else { "" }),
                    );
                }
            }
            exits[index] = row(&format!("data-point={index}"), &code(&points[index]));
            entries[index] = top + PADDING + LINE / 4;
        }
        y += PADDING;
        html!(
            shapes,
            "{rows}<rect class=block x={left} y={top} width={width} height={} rx=6 />",
            y - top
        );
        if points[block.end - 1].successors.contains(&block.end) {
            let (x, end) = (left + 40, y + GAP);
            html!(shapes, "<path d='M{x} {y}V{end}m-4 -6l4 6l4 -6' />");
        }
        y += GAP;
    }
    for (&(from, to), lane) in jumps.iter().zip(lanes) {
        let (x, start, end) = (left - LANE * lane, exits[from], entries[to]);
        html!(shapes, "<path d='M{left} {start}H{x}V{end}H{left}m-6 -4l6 4l-6 4' />");
    }
    let (width, height) = (left + width + 1, (y + 1).saturating_sub(GAP));
    html!(
        page,
        "<svg width={width} height={height} role=img aria-label='Control-flow graph'>{shapes}</svg>"
    );
}
