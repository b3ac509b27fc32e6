//! A payment service, built from the fragments in `parts.rs`.
//!
//! It reads requests from two regions, drops repeats, converts them to euros, and declines or holds some. It raises
//! alerts, totals the revenue by the hour and by the day, and matches refunds to their payments, which it pays out
//! at a steady pace. What it cannot read, convert or write goes to the topic `dead-letters`.
//!
//! ```text
//! cargo test --features runtime --example payments
//! cargo run --features kafka --example payments -- HOST:PORT [burst=10s ..]
//! ```

mod model;
mod parts;

use model::{Decision, Merchant, Payment, Refund};
use topo::{Failure, Json, OnError, topology};

const DEAD_LETTERS: &str = "dead-letters";

struct Settings {
    review_from_cents: i64,
    payments_in_a_burst: i64,
}

topology!(
    use crate::parts::{bursts, deduplicated, paced, requests, totals};

    /// Those of blocked cards, those to review, and the rest.
    fn decided(payments: Stream, blocked_cards: Table, is_large: Function) -> [Stream; 3] {
        let [blocked, held, accepted] = payments
            .process_values(
                |record, context| {
                    let decision = match blocked_cards.get(context, &record.key)? {
                        Some(_reason) => Decision::Blocked,
                        None if is_large(&record.value) => Decision::Review,
                        None => Decision::Accepted,
                    };
                    context.forward(record.map_value(|payment| (decision, payment)))
                },
                [blocked_cards],
                Named("decide"),
            )
            .split(Named("decided-"))
            .branch(|_, (decision, _)| *decision == Decision::Blocked, Branched("blocked"))
            .branch(|_, (decision, _)| *decision == Decision::Review, Branched("review"))
            .default_branch(Branched("accepted"));
        [blocked.map_values(|pair| pair.1), held.map_values(|pair| pair.1), accepted.map_values(|pair| pair.1)]
    }

    #[stable]
    #[application_id = "payments"]
    #[lock = "examples/payments/payments.lock"]
    const PAYMENTS: Topology<Settings> = |settings| {
        let rates = global_table::<String, i64>("rates", Materialized("rates"));
        let blocked_cards = table::<String, String>("blocked-cards", Materialized("blocked-cards"));
        let merchants = table::<String, Json<Merchant>>("merchants", Materialized("merchants"));

        let requested = requests("eu").merge(requests("us"));
        let payments =
            deduplicated(requested, "payments", Setting("repeats", "1h"), |it: &Json<Payment>| it.id.clone())
                .left_join(
                    rates,
                    |_, payment| payment.currency.clone(),
                    |payment, rate| (payment.clone(), rate.copied()),
                )
                .try_map_values(|(Json(payment), rate)| payment.in_euros(rate).map(Json), Named("convert"));
        let [blocked, held, accepted] =
            decided(payments, blocked_cards, |payment: &Json<Payment>| payment.cents >= settings.review_from_cents);
        blocked.to("declined");
        held.to("review");
        accepted.to("accepted");

        bursts(payments, "velocity", Setting("burst", "1m"), |_, count| *count > settings.payments_in_a_burst)
            .map_values(|count| format!("{count} payments in a burst"))
            .merge(bursts(blocked, "attempts", "1h", |_, count| *count == 3).map_values(|_| "still in use".to_owned()))
            .to("alerts");

        let by_merchant = accepted
            .map(|_, Json(payment)| (payment.merchant, payment.cents))
            .repartition(Repartitioned("by-merchant"));
        let by_category = by_merchant
            .join(merchants, |cents, merchant| (merchant.category.clone(), *cents))
            .map(|_, (category, cents)| (category, cents))
            .repartition(Repartitioned("by-category"));
        for (name, period) in [("hourly", "1h"), ("daily", "1d")] {
            totals(by_merchant, concat!("merchants-", name), period).to(concat!("revenue-", name));
            totals(by_category, concat!("categories-", name), period).to(concat!("categories-", name));
        }

        let refunds = stream::<String, Json<Refund>>("refunds");
        let paid = accepted.select_key(|_, payment| payment.id.clone());
        deduplicated(refunds, "refunds", "1d", |refund: &Json<Refund>| refund.id.clone())
            .left_join(
                paid,
                |refund, payment| (refund.clone(), payment.is_some_and(|payment| refund.cents <= payment.cents)),
                JoinWindows(Setting("refund-period", "30d")).after("1m"),
                StreamJoined("refunded").store_name("refunded").changelog_setting("compression.type", "zstd"),
            )
            .split()
            .branch(
                |_, (_, is_covered)| *is_covered,
                |covered| {
                    paced(covered.map_values(|pair| pair.0), Setting("payout-interval", "1s")).to("payouts");
                },
            )
            .default_branch(|disputed| disputed.map_values(|pair| pair.0).to("disputes"));
    };
);

const SETTINGS: Settings = Settings { review_from_cents: 100_000, payments_in_a_burst: 3 };

/// The lock rehearses the topology with these.
impl Default for Settings {
    fn default() -> Self {
        SETTINGS
    }
}

/// The rate of a new currency may arrive just after its first payment, so a conversion gets a few more tries.
fn on_error(failure: &Failure<'_>) -> OnError {
    match failure.node() {
        "convert" if failure.retries() < 3 => OnError::Retry(failure.back_off()),
        _ => OnError::DeadLetter(DEAD_LETTERS.into()),
    }
}

#[cfg(feature = "kafka")]
fn main() -> Result<(), Box<dyn std::error::Error>> {
    use topo::kafka::{Config, Guarantee, Service};

    tracing_subscriber::fmt().with_writer(std::io::stderr).init();
    let mut arguments = std::env::args().skip(1);
    let servers = arguments.next().ok_or("give the cluster's HOST:PORT")?;
    let mut config = Config::new("payments", servers).guarantee(Guarantee::ExactlyOnce).on_error(on_error);
    for argument in arguments {
        let (name, value) = argument.split_once('=').ok_or("give a `Setting` as NAME=DURATION")?;
        config = config.setting(name, value);
    }
    Ok(Service::start(&PAYMENTS, SETTINGS, config)?.wait()?)
}

/// Without a Kafka client, it checks that the topology starts, and prints it.
#[cfg(not(feature = "kafka"))]
fn main() -> Result<(), topo::Error> {
    driver().start()?;
    print!("{}", PAYMENTS.description());
    Ok(())
}

#[cfg(any(test, not(feature = "kafka")))]
fn driver() -> topo::DriverBuilder<'static, Settings> {
    topo::Driver::builder(&PAYMENTS, &SETTINGS).partitions(4).on_error(on_error)
}

#[cfg(test)]
mod tests {
    use std::time::Duration;

    use topo::{Driver, DriverBuilder, Error, KeyValueStore, Windowed, store};

    use super::model::{Request, Total};
    use super::*;

    const HOUR: i64 = 3_600_000;
    const RATES: KeyValueStore<String, i64> = store!(PAYMENTS, "rates");
    const MERCHANTS: KeyValueStore<String, Json<Merchant>> = store!(PAYMENTS, "merchants");

    fn started(builder: DriverBuilder<'static, Settings>) -> Result<Driver<'static>, Error> {
        let mut driver = builder.start()?;
        RATES.fill(&mut driver, "EUR", &1000)?;
        RATES.fill(&mut driver, "USD", &900)?;
        MERCHANTS.fill(&mut driver, "cafe", &Json(Merchant { name: "Café".into(), category: "food".into() }))?;
        Ok(driver)
    }

    fn request(id: &str, amount: &str, currency: &str) -> Json<Request> {
        Json(Request { id: id.into(), merchant: "cafe".into(), amount: amount.into(), currency: currency.into() })
    }

    fn amounts(driver: &mut Driver<'_>, topic: &str) -> Result<Vec<i64>, Error> {
        Ok(driver.read::<String, Json<Payment>>(topic)?.iter().map(|(_, payment)| payment.cents).collect())
    }

    #[test]
    fn a_payment_is_converted_and_decided_once() -> Result<(), Error> {
        let mut driver = started(driver())?;
        driver.send("blocked-cards", "stolen", "reported")?;
        driver.send("requests-us", "ann", request("p1", "10.00", "USD"))?;
        driver.send("requests-eu", "ann", request("p1", "10.00", "USD"))?;
        driver.send("requests-eu", "ann", request("p2", "2000.00", "EUR"))?;
        driver.send("requests-eu", "stolen", request("p3", "3.50", "EUR"))?;
        assert_eq!(amounts(&mut driver, "accepted")?, [900]);
        assert_eq!(amounts(&mut driver, "review")?, [200_000]);
        assert_eq!(amounts(&mut driver, "declined")?, [350]);
        Ok(())
    }

    #[test]
    fn what_cannot_be_read_or_converted_is_a_dead_letter() -> Result<(), Error> {
        let mut driver = started(driver())?;
        driver.send("requests-eu", "ann", "not JSON")?;
        driver.send("requests-us", "ann", request("p1", "10", "USD"))?;
        driver.send("requests-eu", "ann", request("p2", "10.00", "SEK"))?;
        let letters = driver.read_records::<String, String>(DEAD_LETTERS)?;
        let expected =
            ["the value does not decode", "`parse-us` failed", "`convert` failed: there is no rate for \"SEK\""];
        assert_eq!(letters.len(), expected.len());
        for (letter, expected) in letters.iter().zip(expected) {
            assert!(letter.headers.get("__streams.errors.message").unwrap().starts_with(expected.as_bytes()));
        }
        assert_eq!(amounts(&mut driver, "accepted")?, [0; 0]);
        Ok(())
    }

    #[test]
    fn a_payment_that_is_too_large_to_write_is_not_lost_unseen() -> Result<(), Error> {
        let mut driver = started(driver().max_record_bytes(1000))?;
        driver.send("requests-eu", "ann", request(&"p".repeat(1000), "1.00", "EUR"))?;
        driver.send("requests-eu", "ann", request("p2", "2.00", "EUR"))?;
        assert_eq!(amounts(&mut driver, "accepted")?, [200]);
        assert_eq!(driver.read::<Option<String>, Option<String>>(DEAD_LETTERS)?.len(), 1);
        Ok(())
    }

    #[test]
    fn a_fourth_payment_in_a_burst_raises_an_alert() -> Result<(), Error> {
        for (builder, alerts) in [(driver(), &["4 payments in a burst"][..]), (driver().setting("burst", "10s"), &[])] {
            let mut driver = started(builder)?;
            for (id, time) in [("p1", 0), ("p2", 1), ("p3", 2), ("p4", 30_000), ("p5", 60_000)] {
                driver.send_at("requests-eu", "ann", request(id, "1.00", "EUR"), time)?;
            }
            assert_eq!(
                driver.read::<String, String>("alerts")?.iter().map(|alert| &alert.1).collect::<Vec<_>>(),
                alerts
            );
        }
        Ok(())
    }

    #[test]
    fn an_hours_revenue_survives_a_restart_and_is_final() -> Result<(), Error> {
        let mut driver = started(driver())?;
        driver.send_at("requests-eu", "ann", request("p1", "1.00", "EUR"), 0)?;
        let mut driver = Driver::builder(&PAYMENTS, &SETTINGS).restore(driver.snapshot()?).start()?;
        driver.send_at("requests-eu", "bob", request("p2", "2.50", "EUR"), 1)?;
        driver.send_at("requests-eu", "ann", request("p3", "9.00", "EUR"), 2 * HOUR)?;
        let total = Json(Total { count: 2, cents: 350 });
        for (topic, key) in [("revenue-hourly", "cafe"), ("categories-hourly", "food")] {
            assert_eq!(driver.read(topic)?, [(Windowed::<_, HOUR>::new(key.to_owned(), 0), total)]);
        }
        assert!(driver.read::<Vec<u8>, Vec<u8>>("revenue-daily")?.is_empty());
        Ok(())
    }

    #[test]
    fn a_refund_is_paid_out_only_if_its_payment_covers_it() -> Result<(), Error> {
        let mut driver = started(driver())?;
        driver.send_at("requests-eu", "ann", request("p1", "5.00", "EUR"), 0)?;
        for (id, cents) in [("r1", 500), ("r1", 500), ("r2", 501)] {
            driver.send_at("refunds", "p1", Json(Refund { id: id.into(), cents }), HOUR)?;
        }
        driver.advance_clock(Duration::from_secs(1))?;
        for (topic, expected) in [("payouts", "r1"), ("disputes", "r2")] {
            let refunds = driver.read::<String, Json<Refund>>(topic)?;
            assert_eq!(refunds.iter().map(|(_, refund)| &refund.id).collect::<Vec<_>>(), [expected]);
        }
        Ok(())
    }

    #[test]
    fn a_flood_of_refunds_is_paid_out_a_hundred_at_a_time() -> Result<(), Error> {
        let mut driver = started(driver())?;
        driver.send_at("requests-eu", "ann", request("p1", "5.00", "EUR"), 0)?;
        for number in 0..150 {
            driver.send_at("refunds", "p1", Json(Refund { id: format!("r{number}"), cents: 1 }), HOUR)?;
        }
        for (now, expected) in [(1000, 100), (2000, 50), (3000, 0)] {
            driver.advance_clock(Duration::from_secs(1))?;
            let payouts = driver.read_records::<String, Json<Refund>>("payouts")?;
            assert_eq!(payouts.len(), expected);
            for payout in payouts {
                let batch = format!("{now}-{}", payout.partition().unwrap());
                assert_eq!(payout.headers.get("batch"), Some(batch.as_bytes()));
            }
        }
        Ok(())
    }
}
