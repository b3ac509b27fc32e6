//! Six queries of the Nexmark benchmark. Each has a twin in java/Nexmark.java.
//!
//! The key of a person or an auction is its id, and that of a bid is its auction's.

use nexmark::event::{Auction, Bid, Person};
use serde::{Deserialize, Serialize};
use topo::{Json, topology};

pub const WINDOW_MS: i64 = 10_000;
pub const HOP_MS: i64 = 2_000;

/// A higher bid sorts later.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub struct Offer {
    pub price: usize,
    pub auction: usize,
    pub bidder: usize,
    pub time: u64,
}

/// A hotter auction sorts later.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub struct Heat {
    pub bids: i64,
    pub auction: usize,
}

#[derive(Clone, Serialize, Deserialize)]
pub struct Seller {
    pub name: String,
    pub city: String,
    pub state: String,
    pub time: u64,
}

#[derive(Clone, Copy, Serialize, Deserialize)]
pub struct Lot {
    pub seller: usize,
    pub reserve: usize,
    pub time: u64,
}

impl Offer {
    pub fn of(bid: &Bid) -> Self {
        Self { price: bid.price, auction: bid.auction, bidder: bid.bidder, time: bid.date_time }
    }

    pub fn in_euros(self) -> Self {
        Self { price: self.price * 908 / 1000, ..self }
    }
}

impl Seller {
    pub fn of(Person { name, city, state, date_time, .. }: Person) -> Self {
        Self { name, city, state, time: date_time }
    }

    pub fn is_local(&self) -> bool {
        ["or", "id", "ca"].contains(&self.state.as_str())
    }

    /// Whether the seller has joined in the window of the lot.
    pub fn is_new_at(&self, lot: &Lot) -> bool {
        self.time as i64 / WINDOW_MS == lot.time as i64 / WINDOW_MS
    }
}

impl Lot {
    pub fn of(auction: &Auction) -> Self {
        Self { seller: auction.seller, reserve: auction.reserve, time: auction.date_time }
    }
}

topology! {
    /// Each bid in euros.
    pub const Q1: Topology = {
        stream::<String, Json<Bid>>("bids").map_values(|bid| Json(Offer::of(&bid).in_euros())).to("results");
    };

    /// Who sells in category 10 in three states. An auction may come before its seller.
    pub const Q3: Topology = {
        let sellers = stream::<String, Json<Person>>("persons")
            .map_values(|person| Json(Seller::of(person.0)))
            .filter(|_, seller| seller.is_local())
            .to_table(Materialized("sellers"));
        stream::<String, Json<Auction>>("auctions")
            .filter(|_, auction| auction.category == 10)
            .map_values(|auction| auction.seller.to_string())
            .to_table(Materialized("lots"))
            .join(sellers, |seller| seller.clone(), |_, seller| seller.clone())
            .to_stream()
            .to("results");
    };

    /// The auction with the most bids in each hopping window.
    pub const Q5: Topology = {
        stream::<String, Json<Bid>>("bids")
            .group_by_key()
            .windowed_by(TimeWindows("10s").advance("2s"))
            .emit_strategy(OnWindowClose)
            .count(Materialized("bids"))
            .to_stream()
            .map(|window, bids| (window.start.to_string(), Json(Heat { bids, auction: window.key.parse().unwrap() })))
            .group_by_key()
            .reduce(|hottest, heat| Json(hottest.0.max(heat.0)), Materialized("hottest"))
            .to_stream()
            .to("results");
    };

    /// The highest bid of each window, from that of each auction.
    pub const Q7: Topology = {
        stream::<String, Json<Bid>>("bids")
            .map_values(|bid| Json(Offer::of(&bid)))
            .group_by_key()
            .windowed_by(TimeWindows("10s"))
            .emit_strategy(OnWindowClose)
            .reduce(|highest, offer| Json(highest.0.max(offer.0)), Materialized("offers"))
            .to_stream(|window, _| window.start.to_string())
            .group_by_key()
            .reduce(|highest, offer| Json(highest.0.max(offer.0)), Materialized("highest"))
            .to_stream()
            .to("results");
    };

    /// Who has opened an auction in the window in which they joined.
    pub const Q8: Topology = {
        let lots = stream::<String, Json<Auction>>("auctions")
            .map(|_, auction| (auction.seller.to_string(), Json(Lot::of(&auction))));
        stream::<String, Json<Person>>("persons")
            .map_values(|person| Json(Seller::of(person.0)))
            .join(lots, |seller, lot| seller.is_new_at(lot).then(|| format!("{} {}", seller.name, lot.reserve)), JoinWindows("10s"))
            .flat_map_values(|pair| pair)
            .to("results");
    };

    /// The number of bids in each session of a bidder. With the default retention, Kafka Streams would emit none.
    pub const Q11: Topology = {
        stream::<String, Json<Bid>>("bids")
            .map(|_, bid| (bid.bidder.to_string(), String::new()))
            .group_by_key()
            .windowed_by(SessionWindows("10s"))
            .emit_strategy(OnWindowClose)
            .count(Materialized("sessions").retention("5m"))
            .to_stream(|session, _| format!("{} {} {}", session.start, session.end, session.key))
            .map_values(|bids| bids.to_string())
            .to("results");
    };
}
