struct Settings {
    output: String,
}

macro_rules! put {
    ($store:ident => $context:ident, $record:ident) => {
        $store.put($context, &$record.key, &$record.value)
    };
}

topo::topology! {
    const QUESTION_MARK: Topology = {
        stream::<String, String>("in").map_values(|text| text.parse::<i64>()? + 1).to("out");
    };

    const TOPIC_FROM_THE_SETTINGS: Topology<Settings> = |settings| {
        stream::<String, i64>("in").to(settings.output);
    };

    const KEY_THAT_ENDS_IN_INTO: Topology = {
        stream::<String, String>("in").group_by(|_, text| text.as_str().into()).count();
    };

    const NOT_A_RESULT: Topology = {
        stream::<String, i64>("in").try_map_values(|n| n > 0).to("out");
    };

    const STORE_THAT_ONLY_THE_COMPILER_SEES_USED: Topology = {
        let seen = key_value_store::<String, i64>("seen");
        stream::<String, i64>("a").process(|_, _| Ok(()), [seen]);
        stream::<String, i64>("b").process(|record, context| put!(seen => context, record));
    };
}

fn main() {}
