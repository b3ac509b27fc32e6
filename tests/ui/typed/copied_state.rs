use std::time::Duration;

use topo::Clock;

const SECOND: Duration = Duration::from_secs(1);

topo::topology! {
    const SCHEDULE_READS: Topology = {
        stream::<String, i64>("in").process(|context| {
            let mut seen = 0;
            context.schedule(Clock::Wall, SECOND, move |_, _| Ok(println!("{seen}")));
            move |_, _| {
                seen += 1;
                Ok(println!("{seen}"))
            }
        });
    };

    const SCHEDULE_RESETS: Topology = {
        stream::<String, i64>("in").process_values(|context| {
            let mut last = Some(0);
            let reset = move |_, _: &mut topo::Context<_, _>| Ok(println!("{:?}", last.take()));
            context.schedule(Clock::Wall, SECOND, reset);
            |_, _| Ok(println!("{last:?}"))
        });
    };

    const TWO_SCHEDULES: Topology = {
        stream::<String, i64>("in").process(|context| {
            let mut state = ([0_i64; 2], 0);
            context.schedule(Clock::Wall, SECOND, move |now, _| Ok(std::mem::swap(&mut state.0[1], &mut { now })));
            context.schedule(Clock::Stream, SECOND, move |_, _| Ok(println!("{:?}", state.0)));
            |_, _| Ok(())
        });
    };

    const METHOD_OF_ITS_OWN: Topology = {
        stream::<String, i64>("in").process({
            let mut stats = Stats::default();
            |record, context| {
                stats.count(record.value);
                context.schedule(Clock::Wall, SECOND, move |_, _| Ok(println!("{}", stats.total)));
                Ok(())
            }
        });
    };
}

#[derive(Clone, Copy, Default)]
struct Stats {
    total: i64,
}

impl Stats {
    fn count(&mut self, value: i64) {
        self.total += value;
    }
}

fn main() {}
