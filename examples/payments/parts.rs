//! The fragments that the topology is built from. None of them knows the settings.

topo::fragment!(
    use topo::{Clock, Json, Record};

    use crate::model::{Refund, Request, Total};

    /// The requests of one region, as payments. One that cannot be read fails.
    pub fn requests(region: Name) -> Stream {
        stream::<String, Json<Request>>(concat!("requests-", region))
            .try_map_values(|Json(request)| request.parse(region).map(Json), Named(concat!("parse-", region)))
    }

    /// Drops a record whose `id` has been seen within `period`. A repeat must have the same key.
    pub fn deduplicated(records: Stream, name: Name, period: Duration, id: Function) -> Stream {
        let seen = window_store::<String, bool>(concat!(name, "-seen"), period, period);
        records.process_values(
            |record, context| {
                let (id, period) = (id(&record.value), i64::try_from(period.as_millis())?);
                if seen.scan(context, &id, record.timestamp - period..)?.next(context)?.is_none() {
                    seen.put(context, &id, record.timestamp, &true)?;
                    context.forward(record)?;
                }
                Ok(())
            },
            [seen],
            Named(concat!(name, "-deduplicate")),
        )
    }

    /// Lets a hundred refunds of each partition out every `interval`, however many are waiting. A header names their batch.
    pub fn paced(refunds: Stream, interval: Duration) -> Stream {
        // One that leaves before the next commit never reaches the changelog.
        let waiting = key_value_store::<String, Json<(String, Refund)>>("payouts", Materialized().caching(true));
        refunds.process(
            |context| {
                context.schedule(Clock::Wall, interval, move |now, context| {
                    let (batch, mut cursor) = (format!("{now}-{}", context.partition()), waiting.scan(context, ..)?);
                    for _ in 0..100 {
                        let Some(entry) = cursor.next(context)? else { break };
                        let Json((payment, refund)) = entry.value;
                        waiting.delete(context, &entry.key)?;
                        context.forward(Record::new(payment, Json(refund), now).with_header("batch", &*batch))?;
                    }
                    Ok(())
                });
                move |record, context| {
                    let Record { key: payment, value: Json::<Refund>(refund), .. } = record;
                    waiting.put(context, &format!("{payment}/{}", refund.id), &Json((payment, refund)))
                }
            },
            [waiting],
            Named("pace"),
        )
    }

    /// The keys that have had too many records within `period`, each time with their count.
    pub fn bursts(records: Stream, name: Name, period: Duration, is_too_many: Function) -> Stream {
        records
            .group_by_key()
            .windowed_by(TimeWindows(period))
            .count(Materialized(concat!(name, "-counts")).caching(false))
            .to_stream(|window, _| window.key.clone())
            .filter(is_too_many)
    }

    /// The final total of each key and `period`, from a stream of cents.
    pub fn totals(cents: Stream, name: Name, period: Duration) -> Stream {
        cents
            .group_by_key(Grouped(name))
            .windowed_by(TimeWindows(period).grace("5m"))
            .aggregate(|| Json(Total::default()), |_, cents, total| total.add(*cents), Materialized(name))
            .suppress(Suppressed(concat!(name, "-final")).until_window_closes())
            .to_stream()
    }
);
