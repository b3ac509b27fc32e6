//! What each query gives over all events at once.

use std::collections::BTreeMap;

use nexmark::event::{Auction, Bid, Person};
use serde::Serialize;
use topo_kafka_tests::nexmark::{HOP_MS, Heat, Lot, Offer, Seller, WINDOW_MS};

#[derive(Default)]
pub struct Events {
    pub persons: Vec<Person>,
    pub auctions: Vec<Auction>,
    pub bids: Vec<Bid>,
}

/// Keys and values.
pub type Rows = Vec<(String, String)>;

pub struct Batch {
    pub results: Rows,
    /// What crosses a repartition topic on the way.
    pub repartitioned: Rows,
}

pub fn json(value: &impl Serialize) -> String {
    serde_json::to_string(value).unwrap()
}

pub fn q1(events: &Events) -> Batch {
    let results = events.bids.iter().map(|bid| (bid.auction.to_string(), json(&Offer::of(bid).in_euros()))).collect();
    Batch { results, repartitioned: Rows::new() }
}

pub fn q3(events: &Events) -> Batch {
    let (sellers, lots) = (sellers(events), events.auctions.iter().filter(|auction| auction.category == 10));
    let result = |lot: &Auction| Some((lot.id.to_string(), json(sellers.get(&lot.seller).filter(|it| it.is_local())?)));
    let repartitioned = lots.clone().map(|lot| (lot.seller.to_string(), lot.id.to_string())).collect();
    Batch { results: lots.filter_map(result).collect(), repartitioned }
}

pub fn q5(events: &Events) -> Batch {
    let mut heats = BTreeMap::new();
    for &Bid { auction, date_time, .. } in &events.bids {
        let last_start = date_time as i64 / HOP_MS * HOP_MS;
        for start in (0..WINDOW_MS / HOP_MS).map(|hops| last_start - hops * HOP_MS) {
            heats.entry((start, auction)).or_insert(Heat { bids: 0, auction }).bids += 1;
        }
    }
    greatest_of_each_window(&heats)
}

pub fn q7(events: &Events) -> Batch {
    let mut offers = BTreeMap::new();
    for offer in events.bids.iter().map(Offer::of) {
        let highest = offers.entry((offer.time as i64 / WINDOW_MS * WINDOW_MS, offer.auction)).or_insert(offer);
        *highest = offer.max(*highest);
    }
    greatest_of_each_window(&offers)
}

pub fn q8(events: &Events) -> Batch {
    let (sellers, lots) = (sellers(events), events.auctions.iter().map(Lot::of));
    let result = |lot: Lot| {
        let seller = sellers.get(&lot.seller).filter(|seller| seller.is_new_at(&lot))?;
        Some((lot.seller.to_string(), format!("{} {}", seller.name, lot.reserve)))
    };
    let repartitioned = lots.clone().map(|lot| (lot.seller.to_string(), json(&lot))).collect();
    Batch { results: lots.filter_map(result).collect(), repartitioned }
}

pub fn q11(events: &Events) -> Batch {
    let mut bids = Vec::from_iter(events.bids.iter().map(|bid| (bid.bidder, bid.date_time as i64)));
    let repartitioned = bids.iter().map(|(bidder, _)| (bidder.to_string(), String::new())).collect();
    bids.sort_unstable();
    let sessions = bids.chunk_by(|earlier, later| earlier.0 == later.0 && later.1 - earlier.1 <= WINDOW_MS);
    let result = |bids: &[(usize, i64)]| {
        let ((bidder, start), (_, end)) = (bids[0], bids[bids.len() - 1]);
        (format!("{start} {end} {bidder}"), bids.len().to_string())
    };
    Batch { results: sessions.map(result).collect(), repartitioned }
}

fn sellers(events: &Events) -> BTreeMap<usize, Seller> {
    events.persons.iter().map(|person| (person.id, Seller::of(person.clone()))).collect()
}

/// From a value for each window's start and auction.
fn greatest_of_each_window<T: Ord + Serialize>(values: &BTreeMap<(i64, usize), T>) -> Batch {
    let values = Vec::from_iter(values.iter().map(|((start, _), value)| (*start, value)));
    let row = |(start, value): &(i64, &T)| (start.to_string(), json(value));
    let greatest = values.chunk_by(|one, other| one.0 == other.0).filter_map(|window| window.iter().max());
    Batch { results: greatest.map(row).collect(), repartitioned: values.iter().map(row).collect() }
}
