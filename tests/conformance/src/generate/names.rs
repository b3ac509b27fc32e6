//! Names, most of them fresh, and some chosen to trip an implementation.

use super::Generator;

const WORDS: [&str; 10] = ["a", "by-user", "Orders", "x_y", "p.q", "Z", "totals", "-", "0", "a-rather-longer-name-"];

const GENERATED: [&str; 12] = [
    "KSTREAM-SOURCE-",
    "KSTREAM-FILTER-",
    "KSTREAM-SINK-",
    "KSTREAM-MAP-",
    "KSTREAM-KEY-SELECT-",
    "KSTREAM-AGGREGATE-",
    "KSTREAM-AGGREGATE-STATE-STORE-",
    "KSTREAM-REDUCE-STATE-STORE-",
    "KSTREAM-",
    "KTABLE-SOURCE-",
    "KTABLE-AGGREGATE-STATE-STORE-",
    "COGROUPKSTREAM-AGGREGATE-STATE-STORE-",
];

/// What Kafka itself appends to names.
const SUFFIXES: [&str; 10] = [
    "-repartition",
    "-repartition-filter",
    "-source",
    "-sink",
    "-store",
    "-left",
    "-merge",
    "-this-join",
    "-changelog",
    "-Buffer",
];

impl Generator {
    pub(super) fn name(&mut self) -> String {
        let name = if self.mistake() {
            self.doubtful_name()
        } else if self.chance(self.style.colliding_hashes) {
            self.name_of_a_common_hash()
        } else if self.chance(self.style.odd_names) {
            self.odd_name()
        } else {
            self.fresh_name()
        };
        self.names.push(name.clone());
        name
    }

    /// For a name that Kafka does not always check. Only topo would refuse an illegal one.
    pub(super) fn legal_name(&mut self) -> String {
        let name = self.name();
        if is_legal(&name) { name } else { self.fresh_name() }
    }

    /// Legal, and unlike any other.
    fn fresh_name(&mut self) -> String {
        format!("{}{}", self.pick(&WORDS), self.next_serial())
    }

    fn odd_name(&mut self) -> String {
        let serial = self.next_serial();
        match self.rng.u32(..8) {
            0..3 => format!("{}-repartition", self.fresh_name()),
            3..6 => format!("{}{:010}", self.pick(&GENERATED), serial + self.pick(&[0, 500])),
            6 => format!("{}{}", self.fresh_name(), self.pick(&SUFFIXES)),
            _ => format!("KSTREAM-X-{serial:0width$}", width = self.pick(&[9, 11])),
        }
    }

    /// "Aa" and "BB" have one hash code in Java, so names with the same ending share a bucket.
    fn name_of_a_common_hash(&mut self) -> String {
        let serial = self.next_serial();
        let blocks = (0..11).map(|bit| if serial >> bit & 1 == 0 { "Aa" } else { "BB" });
        blocks.chain([self.pick(&["", "", "", "1", "q"])]).collect()
    }

    /// Illegal, or likely to collide.
    fn doubtful_name(&mut self) -> String {
        let earlier = self.rng.choice(&self.names).filter(|name| name.len() < 100).cloned();
        match (self.rng.u32(..12), earlier) {
            (0..6, Some(earlier)) => earlier,
            (6..9, Some(earlier)) => earlier + self.pick(&SUFFIXES),
            (9, _) => self.pick(&["", ".", "..", "a b", "a/b", "é"]).to_owned(),
            (10, _) if self.chance(30) => "n".repeat(250),
            _ => format!("{}{:010}", self.pick(&GENERATED), self.rng.u32(..8)),
        }
    }
}

fn is_legal(name: &str) -> bool {
    let legal = |character: char| character.is_ascii_alphanumeric() || "._-".contains(character);
    (1..250).contains(&name.len()) && name.chars().all(legal) && name != "." && name != ".."
}
