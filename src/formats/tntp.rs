//! Reads the TNTP files of a static traffic network: its links, its trips and where its nodes are.

use super::text::{decode, number, quoted};
use crate::Result;
use crate::math::text::{counted, rounded};
use crate::math::{arg_min, layout};
use crate::problem::{Demand, Link, MAX_LINKS, MAX_NODES, MAX_TRIPS, Roads};
use crate::spec::File;
use std::collections::BTreeMap;

const FIELDS: [&str; 7] = ["from", "to", "capacity", "length", "free-flow time", "B", "power"];

/// The roads have no trips yet. Those depend on the size of a platoon.
pub struct Study {
    /// The network.
    pub roads: Roads,
    /// The traffic between its zones.
    pub demands: Vec<Demand>,
    /// What had to be assumed or left out.
    pub notes: Vec<String>,
}

/// A file without its comments and blank lines. Each part has its line.
struct Sheet<'a> {
    file: &'a File,
    tags: Vec<(usize, String, &'a str)>,
    rows: Vec<(usize, &'a str)>,
}

impl<'a> Sheet<'a> {
    fn new(file: &'a File, text: &'a str) -> Self {
        let (mut tags, mut rows) = (Vec::new(), Vec::new());
        for (line, text) in (1..).zip(text.lines()) {
            let text = text.split('~').next().unwrap_or("").trim();
            match text.strip_prefix('<').and_then(|tag| tag.split_once('>')) {
                Some((tag, value)) => tags.push((line, tag.trim().to_ascii_uppercase(), value.trim())),
                None if text.is_empty() || text == ";" => {}
                None => rows.push((line, text)),
            }
        }
        Self { file, tags, rows }
    }

    fn number(&self, line: usize, what: &str, word: &str) -> Result<f64> {
        match number(word) {
            Some(number) if number >= 0.0 => Ok(number + 0.0),
            _ => Err(self
                .file
                .error(line, format!("{what} must be a number of at least 0, but it is {}", quoted(word)))),
        }
    }

    fn tag(&self, name: &str) -> Result<Option<(usize, f64)>> {
        let found = self.tags.iter().find(|tag| tag.1 == name);
        found.map(|&(line, _, value)| Ok((line, self.number(line, &format!("<{name}>"), value)?))).transpose()
    }

    fn count(&self, name: &str, limit: usize) -> Result<Option<(usize, usize)>> {
        match self.tag(name)? {
            Some((line, count)) if count > limit as f64 => Err(self
                .file
                .too_large(line, format!("<{name}> is {}, and the limit is {limit}", rounded(count, 12)))),
            Some((line, count)) if count.fract() != 0.0 => {
                Err(self.file.error(line, format!("<{name}> must be a whole number")))
            }
            found => Ok(found.map(|(line, count)| (line, count as usize))),
        }
    }

    /// Counted from 0.
    fn node(&self, line: usize, word: &str, nodes: usize) -> Result<u32> {
        let known = number(word).filter(|node| node.fract() == 0.0 && (1.0..=nodes as f64).contains(node));
        let complaint = || format!("there is no node {}. The network has nodes 1 to {nodes}", quoted(word));
        known.map(|node| node as u32 - 1).ok_or_else(|| self.file.error(line, complaint()))
    }

    /// A row with a field too few or too many would shift the rest. So all must have the usual count.
    fn check_widths(&self) -> Result<()> {
        let mut rows_by_width = [0.0; 32];
        self.rows.iter().for_each(|row| rows_by_width[fields(row.1).count().min(31)] -= 1.0);
        let usual = arg_min(rows_by_width).unwrap_or(0).max(FIELDS.len());
        let Some(&(line, row)) = self.rows.iter().find(|row| fields(row.1).count() != usual) else {
            return Ok(());
        };
        let (start, found) = (FIELDS.join(", "), fields(row).count());
        Err(self
            .file
            .error(line, format!("expected a link of {usual} fields, starting {start}, but found {found}")))
    }

    fn link(&self, (line, row): (usize, &str), nodes: usize) -> Result<Link> {
        let words: Vec<&str> = fields(row).collect();
        let value = |field: usize| self.number(line, FIELDS[field], words[field]);
        let (from, to) = (self.node(line, words[0], nodes)?, self.node(line, words[1], nodes)?);
        value(3)?;
        let link =
            Link { from, to, capacity: value(2)?, free_time: value(4)?, b: value(5)?, power: value(6)? };
        if link.capacity > 0.0 {
            return Ok(link);
        }
        Err(self.file.error(line, format!("the link from {} to {} has a capacity of 0", words[0], words[1])))
    }

    fn roads(&self) -> Result<Roads> {
        let missing = || self.file.error(1, "a network file must declare <NUMBER OF NODES>, of at least 1");
        let declared = self.count("NUMBER OF LINKS", MAX_LINKS)?;
        let (_, nodes) =
            self.count("NUMBER OF NODES", MAX_NODES)?.filter(|found| found.1 > 0).ok_or_else(missing)?;
        self.count("NUMBER OF ZONES", MAX_NODES)?;
        let first_through =
            self.count("FIRST THRU NODE", MAX_NODES + 1)?.map_or(0, |found| found.1.saturating_sub(1) as u32);
        if let Some(&(line, _)) = self.rows.get(MAX_LINKS) {
            return Err(self.file.too_large(line, format!("the limit is {MAX_LINKS} links")));
        }
        self.check_widths()?;
        let links: Vec<Link> = self.rows.iter().map(|&row| self.link(row, nodes)).collect::<Result<_>>()?;
        if let Some((line, count)) = declared.filter(|found| found.1 != links.len()) {
            return Err(self
                .file
                .error(line, format!("it declares {}, but has {}", counted(count, "link"), links.len())));
        }
        Ok(Roads {
            places: vec![[0.0; 2]; nodes],
            first_through,
            links,
            trips: Vec::new(),
            has_queues: false,
        })
    }

    fn demands(&self, roads: &Roads, notes: &mut Vec<String>) -> Result<Vec<Demand>> {
        self.count("NUMBER OF ZONES", MAX_NODES)?;
        let (exits, mut origin) = (roads.adjacent(|link| link.from), None);
        let (mut flows, mut total, mut staying, mut repeated) = (BTreeMap::new(), 0.0, 0.0, 0);
        for &(line, row) in &self.rows {
            let spaced = row.replace(':', " : ");
            let words: Vec<&str> = fields(&spaced).collect();
            let mut pairs = &words[..];
            if let [keyword, node, rest @ ..] = pairs
                && keyword.eq_ignore_ascii_case("origin")
            {
                let from = self.node(line, node, roads.nodes())?;
                (origin, pairs) = (Some((from, roads.reach(&exits, from))), rest);
            }
            for pair in pairs.chunks(3) {
                let (Some((from, reached)), [to, ":", flow]) = (&origin, pair) else {
                    let complaint = format!(
                        "expected \"Origin n\", and then pairs such as \"2 : 100;\", but found {}",
                        quoted(&pair.join(" "))
                    );
                    return Err(self.file.error(line, complaint));
                };
                let (to, flow) = (self.node(line, to, roads.nodes())?, self.number(line, "a flow", flow)?);
                total += flow;
                if flow == 0.0 || to == *from {
                    staying += flow;
                } else if !reached[to as usize] {
                    return Err(self.file.error(
                        line,
                        format!("destination {} cannot be reached from origin {}", to + 1, from + 1),
                    ));
                } else if flows.len() >= MAX_TRIPS {
                    return Err(self
                        .file
                        .too_large(line, format!("the limit is {MAX_TRIPS} pairs with a flow")));
                } else {
                    let sum = flows.entry((*from, to)).or_insert(0.0);
                    (repeated, *sum) = (repeated + usize::from(*sum > 0.0), *sum + flow);
                }
            }
        }
        if flows.is_empty() {
            return Err(self.file.error(
                self.rows.last().map_or(1, |row| row.0),
                "there is no flow from one node to another",
            ));
        }
        let declared = self.tag("TOTAL OD FLOW")?.filter(|found| (found.1 - total).abs() > 1e-4 * total);
        let name = self.file.name();
        notes.extend(declared.map(|(_, declared)| {
            format!(
                "{name} declares a total flow of {declared}, but its flows add up to {}.",
                rounded(total, 9)
            )
        }));
        notes.extend(
            (staying > 0.0).then(|| {
                format!("A flow of {} stays in its own zone, and takes no road.", rounded(staying, 6))
            }),
        );
        notes.extend(
            (repeated > 0)
                .then(|| format!("{name} repeats {}. Their flows were added.", counted(repeated, "pair"))),
        );
        Ok(flows.into_iter().map(|((from, to), flow)| Demand { from, to, flow }).collect())
    }

    fn places(&self, roads: &Roads) -> Result<Vec<[f64; 2]>> {
        let has_heading = self.rows.first().is_some_and(|row| row.1.starts_with(char::is_alphabetic));
        let mut places = vec![None; roads.nodes()];
        for &(line, row) in &self.rows[usize::from(has_heading)..] {
            let mut words = fields(row);
            let node = self.node(line, words.next().unwrap_or(""), roads.nodes())?;
            let place = words.next().and_then(number).zip(words.next().and_then(number));
            places[node as usize] =
                Some(place.ok_or_else(|| self.file.error(line, "expected a node, its x and its y"))?.into());
        }
        let mut ends = roads.links.iter().flat_map(|link| [link.from, link.to]);
        if let Some(node) = ends.find(|&node| places[node as usize].is_none()) {
            return Err(self
                .file
                .error(self.rows.last().map_or(1, |row| row.0), format!("node {} has no place", node + 1)));
        }
        let any = places.iter().find_map(|place| *place).unwrap_or_default();
        Ok(places.into_iter().map(|place| place.unwrap_or(any)).collect())
    }
}

fn fields(row: &str) -> impl Iterator<Item = &str> {
    row.split(|letter: char| letter.is_whitespace() || letter == ';').filter(|word| !word.is_empty())
}

/// Without `nodes`, the map is laid out from the links.
pub fn read(network: &File, trips: &File, nodes: Option<&File>) -> Result<Study> {
    let (text, mut notes) = (decode(network)?.text, Vec::new());
    let sheet = Sheet::new(network, &text);
    let mut roads = sheet.roads()?;
    let demands = Sheet::new(trips, &decode(trips)?.text).demands(&roads, &mut notes)?;
    let most = 2.0 * demands.iter().map(|demand| demand.flow).sum::<f64>();
    if let Some(link) = roads.links.iter().position(|link| !(0.0..1e200).contains(&link.time(most))) {
        return Err(network
            .error(sheet.rows[link].0, "this link's time would overflow. Check its capacity and power"));
    }
    roads.places = match nodes {
        Some(nodes) => Sheet::new(nodes, &decode(nodes)?.text).places(&roads)?,
        None => layout::spread(
            roads.nodes(),
            roads.links.iter().map(|link| (link.from as usize, link.to as usize)),
        ),
    };
    Ok(Study { roads, demands, notes })
}
