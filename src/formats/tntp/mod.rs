//! Reads the TNTP files of a static traffic assignment problem: its links, its origin–destination demands
//! and the coordinates of its nodes.

mod nodes;
mod prices;

use super::text::{decode, number, quoted};
use crate::math::text::{counted, rounded};
use crate::math::{arg_min, layout};
use crate::problem::{Demand, Link, MAX_LINKS, MAX_NODES, MAX_TRIPS, Roads};
use crate::spec::File;
use crate::{Error, Result};
use nodes::{Nodes, whole_number};
pub(crate) use prices::{Factors, PricedStudy};
use std::collections::{BTreeMap, BTreeSet};

/// The first fields of a link. Its travel time is the BPR function: free-flow time × (1 + B (flow/capacity)^power).
const FIELDS: [&str; 7] = ["from", "to", "capacity", "length", "free-flow time", "B", "power"];
/// The places of the length and of the toll among a link's fields. A file may end its rows before the toll.
const LENGTH: usize = 3;
const TOLL: usize = 8;

/// A static traffic assignment problem.
pub struct Study {
    /// The network. It has no trips yet, since those depend on the size of a platoon.
    pub roads: Roads,
    /// The flow between each origin and destination.
    pub demands: Vec<Demand>,
    /// Notes on what had to be assumed or left out.
    pub notes: Vec<String>,
}

/// A TNTP file without its comments and blank lines.
struct TntpFile<'a> {
    file: &'a File,
    tags: Vec<Tag<'a>>,
    /// The line number and text of each row of data.
    rows: Vec<(usize, &'a str)>,
}

/// A line of metadata, such as `<NUMBER OF NODES> 24`.
struct Tag<'a> {
    line: usize,
    name: String,
    value: &'a str,
}

impl<'a> TntpFile<'a> {
    fn new(file: &'a File, text: &'a str) -> Self {
        let mut tags = Vec::new();
        let mut rows = Vec::new();
        for (line, text) in (1..).zip(text.lines()) {
            let text = text.split('~').next().unwrap_or("").trim();
            match text.strip_prefix('<').and_then(|tag| tag.split_once('>')) {
                Some((name, value)) => {
                    tags.push(Tag { line, name: name.trim().to_ascii_uppercase(), value: value.trim() })
                }
                None if text.is_empty() || text == ";" => {}
                None => rows.push((line, text)),
            }
        }
        Self { file, tags, rows }
    }

    /// Parses a number of at least 0. Adding zero turns −0 into 0.
    fn number(&self, line: usize, what: &str, word: &str) -> Result<f64> {
        match number(word) {
            Some(number) if number >= 0.0 => Ok(number + 0.0),
            _ => Err(self
                .file
                .error(line, format!("{what} must be a number of at least 0, but it is {}", quoted(word)))),
        }
    }

    /// The line and value of a tag, if the file has it.
    fn tag(&self, name: &str) -> Result<Option<(usize, f64)>> {
        let Some(tag) = self.tags.iter().find(|tag| tag.name == name) else { return Ok(None) };
        Ok(Some((tag.line, self.number(tag.line, &format!("<{name}>"), tag.value)?)))
    }

    /// The line of the last row, where an error about the file as a whole is reported.
    fn last_line(&self) -> usize {
        self.rows.last().map_or(1, |&(line, _)| line)
    }

    /// The line and value of a tag that holds a whole number of at most `limit`, if the file has it.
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

    /// Parses a node's number into an index from 0.
    fn node(&self, line: usize, word: &str, nodes: &Nodes) -> Result<u32> {
        nodes.index(word).ok_or_else(|| {
            let known = match nodes {
                Nodes::Counted(count) => format!("The network has nodes 1 to {count}"),
                Nodes::Listed(_) => "No link of the network starts or ends there".into(),
            };
            self.file.error(line, format!("there is no node {}. {known}", quoted(word)))
        })
    }

    /// The nodes of a network file. They may have any numbers, as long as there are no more than it declares.
    fn nodes(&self) -> Result<Nodes> {
        let missing = || self.file.error(1, "a network file must declare <NUMBER OF NODES>, of at least 1");
        let (_, count) =
            self.count("NUMBER OF NODES", MAX_NODES)?.filter(|&(_, nodes)| nodes > 0).ok_or_else(missing)?;
        let names: BTreeSet<u64> =
            self.rows.iter().flat_map(|(_, row)| fields(row).take(2)).filter_map(whole_number).collect();
        let is_counted = names.len() > count || names.iter().all(|name| (1..=count as u64).contains(name));
        Ok(if is_counted { Nodes::Counted(count) } else { Nodes::Listed(names.into_iter().collect()) })
    }

    /// Checks that every row has the most common number of fields. A missing or extra field would shift the rest.
    fn check_widths(&self) -> Result<()> {
        let mut rows_by_width = [0.0_f64; 32];
        for (_, row) in &self.rows {
            rows_by_width[fields(row).count().min(31)] += 1.0;
        }
        let expected = arg_min(rows_by_width.map(|rows| -rows)).unwrap_or(0).max(FIELDS.len());
        for &(line, row) in &self.rows {
            let found = fields(row).count();
            if found != expected {
                let start = FIELDS.join(", ");
                let complaint =
                    format!("expected a link of {expected} fields, starting {start}, but found {found}");
                return Err(self.file.error(line, complaint));
            }
        }
        Ok(())
    }

    fn link(&self, (line, row): (usize, &str), nodes: &Nodes) -> Result<Link> {
        let words: Vec<&str> = fields(row).collect();
        let value = |field: usize| self.number(line, FIELDS[field], words[field]);
        let from = self.node(line, words[0], nodes)?;
        let to = self.node(line, words[1], nodes)?;
        let link =
            Link { from, to, capacity: value(2)?, free_time: value(4)?, b: value(5)?, power: value(6)? };
        if link.capacity > 0.0 {
            return Ok(link);
        } else if link.b == 0.0 || link.free_time == 0.0 {
            // A link that never slows down, such as a zone's connector, needs no capacity.
            return Ok(Link { b: 0.0, ..link });
        }
        Err(self.file.error(line, format!("the link from {} to {} has a capacity of 0", words[0], words[1])))
    }

    /// Reads a network file.
    fn roads(&self, nodes: &Nodes) -> Result<Roads> {
        let declared = self.count("NUMBER OF LINKS", MAX_LINKS)?;
        self.count("NUMBER OF ZONES", MAX_NODES)?;
        let (count, first_through) = match nodes {
            Nodes::Counted(count) => (
                *count,
                self.count("FIRST THRU NODE", MAX_NODES + 1)?.map_or(0, |(_, node)| node.saturating_sub(1)),
            ),
            Nodes::Listed(names) => {
                // A 1 means that there are no zones, even if some node has the number 0.
                let first = self
                    .tag("FIRST THRU NODE")?
                    .map(|(_, node)| node)
                    .filter(|&node| node > 1.0)
                    .unwrap_or(0.0);
                (names.len(), names.partition_point(|&name| (name as f64) < first))
            }
        };
        if let Some(&(line, _)) = self.rows.get(MAX_LINKS) {
            return Err(self.file.too_large(line, format!("the limit is {MAX_LINKS} links")));
        }
        self.check_widths()?;
        let links: Vec<Link> = self.rows.iter().map(|&row| self.link(row, nodes)).collect::<Result<_>>()?;
        if let Some((line, count)) = declared.filter(|&(_, count)| count != links.len()) {
            return Err(self
                .file
                .error(line, format!("it declares {}, but has {}", counted(count, "link"), links.len())));
        }
        Ok(Roads {
            places: vec![[0.0; 2]; count],
            first_through: first_through as u32,
            links,
            trips: Vec::new(),
            has_queues: false,
        })
    }

    /// Reads a trips file, and adds the flows of any origin–destination pair that it repeats.
    fn demands(&self, roads: &Roads, nodes: &Nodes, notes: &mut Vec<String>) -> Result<Vec<Demand>> {
        self.count("NUMBER OF ZONES", MAX_NODES)?;
        let exits = roads.adjacent(|link| link.from);
        // The current origin, and which nodes can be reached from it.
        let mut origin = None;
        let mut flows = BTreeMap::new();
        let mut total = 0.0;
        let mut intrazonal = 0.0;
        let mut repeated = 0;
        for &(line, row) in &self.rows {
            // Some files part a destination from its flow by a comma.
            let spaced = row.replace(if row.contains(':') { ':' } else { ',' }, " : ");
            let words: Vec<&str> = fields(&spaced).collect();
            let mut pairs = &words[..];
            if let [keyword, node, rest @ ..] = pairs
                && keyword.eq_ignore_ascii_case("origin")
            {
                let from = self.node(line, node, nodes)?;
                origin = Some((from, roads.reach(&exits, from)));
                pairs = rest;
            }
            for pair in pairs.chunks(3) {
                let (Some((from, reached)), [to, ":", flow]) = (&origin, pair) else {
                    let complaint = format!(
                        "expected \"Origin n\", and then pairs such as \"2 : 100;\", but found {}",
                        quoted(&pair.join(" "))
                    );
                    return Err(self.file.error(line, complaint));
                };
                let to = self.node(line, to, nodes)?;
                let flow = self.number(line, "a flow", flow)?;
                total += flow;
                if flow == 0.0 || to == *from {
                    intrazonal += flow;
                } else if !reached[to as usize] {
                    return Err(self.file.error(
                        line,
                        format!(
                            "destination {} cannot be reached from origin {}",
                            nodes.name(to),
                            nodes.name(*from)
                        ),
                    ));
                } else if flows.len() >= MAX_TRIPS {
                    return Err(self
                        .file
                        .too_large(line, format!("the limit is {MAX_TRIPS} pairs with a flow")));
                } else {
                    let sum = flows.entry((*from, to)).or_insert(0.0);
                    repeated += usize::from(*sum > 0.0);
                    *sum += flow;
                }
            }
        }
        if flows.is_empty() {
            return Err(self.file.error(self.last_line(), "there is no flow from one node to another"));
        }
        let name = self.file.name();
        if let Some((_, declared)) = self.tag("TOTAL OD FLOW")?
            && (declared - total).abs() > 1e-4 * total
        {
            let total = rounded(total, 9);
            notes.push(format!(
                "{name} declares a total flow of {declared}, but its flows add up to {total}."
            ));
        }
        if intrazonal > 0.0 {
            notes.push(format!(
                "A flow of {} stays in its own zone, and takes no road.",
                rounded(intrazonal, 6)
            ));
        }
        if repeated > 0 {
            notes.push(format!("{name} repeats {}. Their flows were added.", counted(repeated, "pair")));
        }
        Ok(flows.into_iter().map(|((from, to), flow)| Demand { from, to, flow }).collect())
    }

    /// Reads a node file. Every node that is the end of a link must have coordinates.
    fn places(&self, roads: &Roads, nodes: &Nodes) -> Result<Vec<[f64; 2]>> {
        let has_heading = self.rows.first().is_some_and(|(_, row)| row.starts_with(char::is_alphabetic));
        let mut places = vec![None; roads.nodes()];
        for &(line, row) in &self.rows[usize::from(has_heading)..] {
            let mut words = fields(row);
            let name = words.next().unwrap_or("");
            if matches!(nodes, Nodes::Listed(_))
                && whole_number(name).is_some()
                && nodes.index(name).is_none()
            {
                continue;
            }
            let node = self.node(line, name, nodes)?;
            let place = words.next().and_then(number).zip(words.next().and_then(number));
            places[node as usize] =
                Some(place.ok_or_else(|| self.file.error(line, "expected a node, its x and its y"))?.into());
        }
        let mut ends = roads.links.iter().flat_map(|link| [link.from, link.to]);
        if let Some(node) = ends.find(|&node| places[node as usize].is_none()) {
            return Err(self
                .file
                .error(self.last_line(), format!("node {} has no coordinates", nodes.name(node))));
        }
        let any = places.iter().find_map(|place| *place).unwrap_or_default();
        Ok(places.into_iter().map(|place| place.unwrap_or(any)).collect())
    }
}

fn fields(row: &str) -> impl Iterator<Item = &str> {
    row.split(|letter: char| letter.is_whitespace() || letter == ';').filter(|word| !word.is_empty())
}

/// Reads a network file, a trips file and an optional node file. Without a node file, the nodes are laid out
/// automatically from the links.
pub fn read(network: &File, trips: &File, nodes: Option<&File>) -> Result<Study> {
    read_priced(network, trips, nodes).map(|priced| priced.study)
}

/// [`read`], with the links' tolls and lengths.
pub(crate) fn read_priced(network: &File, trips: &File, places: Option<&File>) -> Result<PricedStudy> {
    let text = decode(network)?.text;
    let mut notes = Vec::new();
    let links_file = TntpFile::new(network, &text);
    let nodes = links_file.nodes()?;
    let mut roads = links_file.roads(&nodes)?;
    let column = |place: usize, what: &str| -> Vec<Result<f64, Error>> {
        let value = |&(line, row): &(usize, &str)| {
            fields(row).nth(place).map_or(Ok(0.0), |word| links_file.number(line, what, word))
        };
        links_file.rows.iter().map(value).collect()
    };
    let lengths = column(LENGTH, FIELDS[LENGTH]).into_iter().collect::<Result<_>>()?;
    let factor = |name: &str| Ok(links_file.tag(name)?.map(|(_, factor)| factor));
    let factors = Factors { toll: factor("TOLL FACTOR")?, distance: factor("DISTANCE FACTOR")? };
    let demands = TntpFile::new(trips, &decode(trips)?.text).demands(&roads, &nodes, &mut notes)?;
    let max_flow = 2.0 * demands.iter().map(|demand| demand.flow).sum::<f64>();
    if let Some(link) = roads.links.iter().position(|link| !(0.0..1e200).contains(&link.time(max_flow))) {
        let (line, _) = links_file.rows[link];
        return Err(network.error(line, "this link's time would overflow. Check its capacity and power"));
    }
    roads.places = match places {
        Some(file) => TntpFile::new(file, &decode(file)?.text).places(&roads, &nodes)?,
        None => layout::spread(
            roads.nodes(),
            roads.links.iter().map(|link| (link.from as usize, link.to as usize)),
        ),
    };
    Ok(PricedStudy {
        study: Study { roads, demands, notes },
        factors,
        lengths,
        tolls: column(TOLL, "a toll"),
        nodes,
    })
}
