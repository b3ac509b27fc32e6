//! The functions that use a context. judge/src/Processors.java has the same ones.

use std::convert::Infallible;
use std::time::Duration;

use topo::{BoxError, Clock, Context, FixedKey, KeyValueStore, Record, Session, SessionStore, WindowStore};

use super::functions::{N, S, Text, check, foreign, sum, tail};

type Outcome = Result<(), BoxError>;
type Tally<K, V> = fn(Record<K, V>, &mut Context<S, S>) -> Outcome;

const SEEN: KeyValueStore<S, S> = KeyValueStore::named("seen");

pub fn tally(record: Record<impl Text, impl Text>, context: &mut Context<S, S>) -> Outcome {
    let key = record.key.text();
    let total = tail(&(SEEN.get(context, &key)?.text() + &record.value.text()));
    match foreign(&record.value) {
        Some(_) => SEEN.put(context, &key, &total)?,
        None => SEEN.delete(context, &key)?,
    }
    let offset = context.position().map_or(-1, |position| position.offset);
    let mut result = record.with_key(key).with_value(total).with_header("offset", offset.to_string());
    result.headers.remove("gone");
    result.timestamp = result.timestamp.saturating_add(1);
    context.forward(result)
}

pub fn ticker<K: Text, V: Text>(context: &mut Context<S, S>) -> Tally<K, V> {
    context.schedule(Clock::Stream, Duration::from_millis(25), |time, context| {
        for (key, value) in SEEN.range(context, S::from("aa")..=S::from("c"))? {
            context.forward(Record::new(key, value, time))?;
        }
        Ok(())
    });
    context.schedule(Clock::Wall, Duration::from_millis(40), |time, context| {
        for (key, _) in SEEN.all(context)? {
            SEEN.delete(context, &key)?;
            context.forward(Record::new(key, "expired".to_owned(), time))?;
        }
        Ok(())
    });
    tally
}

pub fn neighbours(record: Record<impl Text, impl Text>, context: &mut Context<S, S>) -> Outcome {
    let key = record.key.text();
    let (before, prefixed) = (SEEN.scan(context, ..=key.clone())?.rev(), SEEN.scan_prefix(context, "a")?);
    let mut found = context.partition().to_string();
    for entry in before.iter(context).take(2).chain(prefixed.iter(context)) {
        found += &entry.map(|entry| entry.key + &entry.value)?;
    }
    SEEN.put(context, &key, &record.value.text())?;
    context.forward(Record::new(key, found, record.timestamp))
}

pub fn recent<K: Text>(record: Record<K, impl Text>, context: &mut Context<K, S>) -> Outcome {
    let store = WindowStore::<S, S>::named("recent");
    let (key, start) = (record.key.text(), record.timestamp / 5 * 5);
    match foreign(&record.value) {
        Some(value) => store.put(context, &key, start, &value)?,
        None => store.delete(context, &key, start)?,
    }
    let windows = store.fetch(context, &key, start - 40..=start + 5)?;
    let found = windows.into_iter().map(|(start, value)| start.text() + &value).collect();
    context.forward(record.with_value(found))
}

pub fn visits<K: Text>(record: Record<K, impl Text>, context: &mut Context<K, S>) -> Outcome {
    let store = SessionStore::<S, S>::named("visits");
    let (key, time) = (record.key.text(), record.timestamp);
    let sessions = store.fetch(context, &key, time - 5..=time)?;
    let found = sessions.into_iter().map(|(session, value)| session.text() + &value).collect();
    let session = Session::new(key, time, time + 3);
    match foreign(&record.value) {
        Some(value) => store.put(context, &session, &value)?,
        None => store.delete(context, &session)?,
    }
    context.forward(record.with_value(found))
}

pub fn mirror(
    record: Record<S, N>,
    store: KeyValueStore<S, S>,
    context: &mut Context<Infallible, Infallible>,
) -> Outcome {
    match record.value {
        Some(value) => store.put(context, &record.key, &(value + "!"))?,
        None => store.delete(context, &record.key)?,
    }
    Ok(())
}

pub fn enrich<K: Text>(record: Record<K, impl Text>, context: &mut Context<K, N>) -> Outcome {
    let found = KeyValueStore::<S, S>::named("mirrored").get(context, &record.key.text())?;
    context.forward(record.with_value(found))
}

pub fn stamp<K>(record: Record<K, impl Text>, context: &mut Context<K, S>) -> Outcome {
    let stamped = format!("{}{}/{}", record.value.text(), record.timestamp, record.headers.iter().len());
    context.forward(record.with_value(stamped))
}

pub fn annotate(
    _: &impl Text,
    value: Option<impl Text>,
    context: &mut Context<Infallible, Infallible>,
) -> Result<N, BoxError> {
    Ok((sum(&value) % 4 != 0).then(|| value.text() + &context.timestamp().text()))
}

/// Each of its functions fails after it has stored or forwarded something.
pub fn flaky<K: Text, V: Text>(context: &mut Context<S, S>) -> Tally<K, V> {
    context.schedule(Clock::Stream, Duration::from_millis(25), |time, context| {
        context.forward(Record::new("tick".to_owned(), time.text(), time))?;
        check(&time, 3)
    });
    |record, context| {
        let value = record.value.text();
        tally(record, context)?;
        check(&value, 4)
    }
}

pub fn try_annotate(
    key: &impl Text,
    value: Option<impl Text>,
    context: &mut Context<Infallible, Infallible>,
) -> Result<N, BoxError> {
    check(&value, 5)?;
    annotate(key, value, context)
}

pub fn quote<K: Text>(record: Record<K, impl Text>, context: &mut Context<K, S>) -> Outcome {
    let rates = KeyValueStore::<S, S>::named("rates");
    let all: S = rates.all(context)?.into_iter().map(|(key, value)| key + &value).collect();
    let own = rates.get(context, &record.key.text())?;
    context.forward(record.with_value(own.text() + &all))
}

type Batch = fn(Record<FixedKey<N>, N>, &mut Context<FixedKey<N>, S>) -> Outcome;

pub fn batch(context: &mut Context<FixedKey<N>, S>) -> Batch {
    context.schedule(Clock::Stream, Duration::from_millis(25), |time, context| {
        for (key, value) in SEEN.all_fixed(context)? {
            SEEN.delete(context, &key.text())?;
            context.forward(Record::new(key, value, time))?;
        }
        Ok(())
    });
    |record, context| record.key.as_ref().map_or(Ok(()), |key| SEEN.put(context, key, &record.value.text()))
}
