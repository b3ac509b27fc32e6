// Written by `run --record`.
topology! {
#[optimize(single_store_self_join, reuse_ktable_source_topics)]
const P22: Description = {
    let v10 = stream("Users_1", Consumed("a-rather-longer-name-2")).to_table(Materialized("Z5-repartition").retention("30d"), Named("by-user3")).filter(_, Named("a-rather-longer-name-6"), Materialized("KSTREAM-SOURCE-0000000003").in_memory()).map_values(_, Materialized("totals9"), Named("-8-repartition"));
    let v13 = stream("in11", Consumed("p.q12"));
    v13.select_key(_, Named("-8-repartition")).print(Printed("p.q12"));
};
#[optimize(merge_repartition_topics, single_store_self_join)]
const P27: Description = {
    let v5 = stream("in1", Consumed("a2")).map(_, Named("a2")).group_by_key(Grouped("Orders3")).windowed_by(SessionWindows("1d")).count(Materialized("a-rather-longer-name-4").retention("30d"));
};
#[optimize]
const P72: Description = {
    stream("Users_1", Consumed("by-user2")).select_key(_).map(_, Named("a-rather-longer-name-3")).merge(stream(["t-4", "orders.v5"], Consumed("x_y6")).left_join(global_table("Users_7", Materialized().caching(false), Consumed("p.q8")), _, _, Named())).to("out2", Produced("a9"));
};
const P144: Description = {
    stream("Users_1", Consumed("-3-repartition")).join(table("t-4", Materialized("-3-repartition").caching(false)).map_values(_, Named("KSTREAM-X-00000000005")), _, Joined("..")).filter_not(_, Named());
};
const P202: Description = {
    stream("t-1", Consumed("-2")).to_table().filter_not(_, Materialized().caching(false)).left_join(table("in3", Materialized("04"), Consumed("-2")), _, Materialized());
};
#[optimize(merge_repartition_topics)]
const P204: Description = {
    let v3 = stream("t-1").process(_).join(table("t-2", Consumed()), _).select_key(_);
    v3.flat_map_values(_).join(table("t-2"), _);
};
const P262: Description = {
    let v3 = key_value_store("Z2");
    let v5 = key_value_store("Orders4");
    let v10 = window_store("-9-repartition", "5m", "7d");
    let v11 = key_value_store("-9-repartition");
    stream("in1").process(_, [v3, v5]).process_values(_, [v10, v11], Named("x_y7-repartition-filter"));
};
const P269: Description = {
    let v7 = stream("t-1", Consumed("p.q3-repartition")).map(_, Named("p.q3-repartition")).group_by(_, Grouped("p.q4")).windowed_by(TimeWindows("5m")).count(Named("by-user5"), Materialized("Orders6"));
    let v9 = window_store("KSTREAM-MAP-0000000508", "1ms", "7d");
    let v15 = v7.transform_values(_, [v9], Materialized("a10"), Named("by-user5")).to_stream(Named("p.q11")).select_key(_, Named("a-rather-longer-name-12")).repartition(Repartitioned("a-rather-longer-name-13")).peek(_, Named("by-user14"));
};
const P323: Description = {
    let v4 = stream(Pattern("logs1"), Consumed("Z2")).map(_, Named("by-user3"));
    v4.filter_not(_).group_by_key(Grouped("by-user3")).aggregate(_, _, Materialized("Z5"));
    v4.filter(_).to_table(Named());
    let v13 = v4.group_by_key().count(Named("a-rather-longer-name-6")).left_join(table("in7", Materialized("-8")).left_join(table("in9", Consumed("-8")), _, Named("KTABLE-SOURCE-0000000010"), Materialized("-11")), _, Named("x_y12"));
    let v14 = v4.map_values(_, Named("x_y12"));
    v14.left_join(v13.join(v13, _), _, Joined("totals15"));
    v13.join(v13.outer_join(v13.left_join(v13, _, Named("by-user16")), _, Named("x_y17")), _, Materialized("totals18"));
};
#[optimize]
const P326: Description = {
    let v8 = stream("Users_1", Consumed("a-rather-longer-name-2")).group_by_key(Grouped("Orders3")).aggregate(_, _, Named("p.q4")).to_stream().select_key(_, Named("Orders5")).merge(stream("t-6", Consumed("Orders7")).select_key(_));
    v8.flat_map_values(_, Named()).group_by(_, Grouped("p.q9")).reduce(_);
    v8.group_by(_, Grouped("p.q10")).windowed_by(SlidingWindows("60000ms")).reduce(_, Named("p.q11"));
    let v12 = v8;
    v12.join(table("t-13", Materialized("a15"), Consumed("014")).filter(_, Named(".."), Materialized("totals16")), _, Joined("a17"));
    let v18 = v8.process(_).group_by_key();
};
const P355: Description = {
    let v13 = stream(["Users_1", "t-2", "in3", "orders.v4", "in5", "orders.v4", "orders.v6"], Consumed("p.q7")).outer_join(stream("Users_1", Consumed("Orders8")), _, JoinWindows("1h").grace("60000ms").before("500ms"), StreamJoined("a-rather-longer-name-9").store_name("KSTREAM-REDUCE-STATE-STORE-0000000005")).group_by_key(Grouped("p.q10")).count(Materialized("p.q11").versioned("7d").caching(false), Named("a-rather-longer-name-12"));
};
#[optimize(merge_repartition_topics)]
const P360: Description = {
    let v5 = window_store("KSTREAM-0000000004", "7d", "5m");
    let v7 = stream("in1", Consumed("Orders2")).peek(_, Named()).flat_map_values(_, Named("03")).flat_map_values(_).process(_, [v5]).filter(_, Named("p.q6"));
    let v10 = window_store("x_y9-this-join", "1ms", "7d");
    let v13 = key_value_store("Z12-repartition");
    stream("orders.v8").repartition(Repartitioned().partitions(4)).process(_, [v10, v13], Named("x_y9")).filter(_, Named("a14")).to("out1", Produced("KSTREAM-FILTER-0000000515"));
};
const P384: Description = {
    table("in1", Materialized("x_y2").versioned("7d").logging(true).caching(false)).left_join(table("Users_3", Materialized().logging(false)), _, Named("04"), Materialized("KTABLE-AGGREGATE-STATE-STORE-0000000004").versioned("7d").retention("7d")).filter_not(_, Named("-5"), Materialized("a-rather-longer-name-6").in_memory().retention("30d")).join(table("t-7", Materialized("by-user8").in_memory(), Consumed()), _, _, TableJoined("x_y9"), Materialized("a10")).filter(_, Named("a11")).map_values(_, Materialized("by-user8").logging(false));
};
#[application_id = "app"]
const P442: Description = {
    let v7 = table("orders.v1", Consumed(), Materialized("a-rather-longer-name-2").retention("30d").in_memory().logging(false)).filter_not(_, Materialized("KSTREAM-X-00000000003").versioned("7d").in_memory()).filter(_, Named("x_y4")).filter(_, Named("-5"), Materialized("Z6").caching(false));
};
const P540: Description = {
    table("Users_1", Materialized().retention("5m")).to_stream().outer_join(stream("t-2", Consumed()), _, JoinWindows("7d")).map_values(_).join(global_table("orders.v3", Materialized().caching(true)), _, _, Named()).to_table(Materialized("x_y4").versioned("1ms"));
    stream("orders.v3").group_by(_).aggregate(_, _, Materialized().logging(false)).filter_not(_);
};
#[optimize]
const P580: Description = {
    let v3 = stream("t-1").repartition().merge(stream("orders.v2").left_join(table("orders.v2"), _).map(_));
};
const P647: Description = {
    let v7 = table("Users_1", Consumed("-2"), Materialized("totals3")).outer_join(table("Users_1", Consumed("a4"), Materialized("a5")), _, Materialized("KSTREAM-X-00000000006-store"), Named("KSTREAM-X-00000000006"));
};
#[optimize(single_store_self_join, reuse_ktable_source_topics)]
const P717: Description = {
    let v3 = key_value_store("AaBBAaAaAaAaAaAaAaAaAa1");
    let v5 = window_store("-4", "7d", "1ms");
    let v8 = table("in1", Materialized().logging(false).in_memory()).left_join(table("in1", Materialized().in_memory()).transform_values(_, [v3, v5]), _, _, Materialized("AaBBBBAaAaAaAaAaAaAaAaq")).suppress(Suppressed("BBBBBBAaAaAaAaAaAaAaAa").until_time_limit("60000ms")).to_stream();
};
#[optimize(merge_repartition_topics)]
const P794: Description = {
    let v7 = stream(Pattern("logs1-(eu|us)"), Consumed("a2")).process(_).select_key(_, Named("totals3")).merge(stream("in4").group_by_key().windowed_by(TimeWindows("60000ms")).aggregate(_, _, Named("p.q5")).to_stream().flat_map(_, Named("KTABLE-SOURCE-0000000006")), Named("totals3"));
};
#[optimize]
const P806: Description = {
    stream("in1", Consumed("p.q2"));
    let v13 = stream("orders.v3", Consumed("04")).join(table("orders.v5", Consumed("-6")), _, Joined("p.q7")).select_key(_, Named("p.q7")).select_key(_, Named("p.q8")).filter(_, Named("p.q9")).group_by_key(Grouped("Z10")).reduce(_, Materialized("x_y12"), Named("Orders11"));
    v13.join(v13.group_by(_, Grouped("a-rather-longer-name-14")).count(Named("Orders15"), Materialized("x_y16")), _, _, Materialized("x_y18"), TableJoined("by-user17"));
    let v23 = stream(["in1", "Users_19"], Consumed("a-rather-longer-name-20")).group_by_key(Grouped("a-rather-longer-name-21")).aggregate(_, _, Materialized("p.q22"), Named("."));
};
#[optimize(reuse_ktable_source_topics, single_store_self_join)]
const P832: Description = {
    let v4 = stream("Users_1", Consumed("-2")).group_by_key(Grouped("p.q3")).windowed_by(SlidingWindows("60000ms"));
    let v6 = v4.count(Named("-2"), Materialized("totals5"));
    let v8 = v4.emit_strategy(OnWindowClose).count(Named("-2"), Materialized("-7"));
    let v11 = v4.emit_strategy(OnWindowClose).count(Named("a-rather-longer-name-9"), Materialized("KSTREAM-SINK-0000000510"));
    let v18 = v6.transform_values(_, Named("Orders12"), Materialized("Orders13")).filter_not(_, Named("a-rather-longer-name-14")).group_by(_, Grouped("x_y15")).count(Named("-16"), Materialized("Z17"));
};
#[optimize(merge_repartition_topics)]
const P887: Description = {
    let v2 = stream("orders.v1").map(_);
    v2.peek(_).left_join(table("orders.v3", Consumed("by-user4"), Materialized("by-user4")).suppress(Suppressed().until_window_closes()), _, Joined("-5"));
    v2.to_table(Materialized("by-user7"), Named("p.q6"));
};
#[optimize(merge_repartition_topics)]
const P918: Description = {
    let v3 = stream("in1", Consumed("by-user2")).select_key(_);
    v3.filter_not(_, Named("p.q4")).left_join(table("orders.v5", Materialized("a/b")), _);
};
const P971: Description = {
    let v3 = table("orders.v1", Materialized("totals2").logging(true)).filter(_, Named("nnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnn"));
};
#[optimize(merge_repartition_topics)]
const P993: Description = {
    let v5 = stream("t-1", Consumed("a-rather-longer-name-2")).group_by(_, Grouped("Z3")).aggregate(_, _, Materialized("Orders4").versioned("7d"));
    let v10 = stream(Pattern("[a-z.]+\\d+")).flat_map(_, Named("x_y6")).flat_map(_).flat_map(_, Named("Z7")).merge(stream("in8", Consumed("Z9")));
};
const P1003: Description = {
    let v3 = table("in1", Materialized().caching(false).in_memory()).outer_join(table("t-2", Consumed(), Materialized("KTABLE-SOURCE-0000000006").versioned("7d").caching(false)).filter(_), _, Materialized().caching(false).logging(true)).filter_not(_, Materialized("KTABLE-SOURCE-0000000006").versioned("7d").caching(false)).to_stream();
};
#[optimize]
const P1008: Description = {
    let v8 = stream(["t-1", "in2", "in3", "in4", "in5", "Users_6"]).merge(stream("in3").left_join(table("in7", Materialized().in_memory()).filter_not(_).to_stream().to_table(), _).repartition(), Named());
};
const P1041: Description = {
    let v8 = stream("Users_1", Consumed("KTABLE-SOURCE-0000000006")).outer_join(stream("Users_1", Consumed("Z3-repartition")).join(table("Users_4", Materialized("a-rather-longer-name-5").caching(false).retention("30d"), Consumed()), _, Joined().grace("500ms")), _, JoinWindows("500ms").after("1d"), StreamJoined().store_name("a-rather-longer-name-6").logging(true)).flat_map(_, Named("-7"));
    v8.map_values(_).group_by_key().windowed_by(TimeWindows("60000ms")).aggregate(_, _, Named("a-rather-longer-name-9"), Materialized("-10").caching(false).logging(false).retention("30d"));
};
const P1072: Description = {
    let [b4, b5] = stream("t-1", Consumed("Orders2")).split(Named("Z3")).branch(_).branch(_).no_default_branch();
    let [b10] = b4.left_join(table("in6", Consumed("-7")), _, Joined("Orders8").grace("500ms")).split(Named("Z9")).branch(_).no_default_branch();
};
const P1086: Description = {
    let v2 = stream("Users_1");
    let v4 = table("in3", Materialized()).group_by(_).reduce(_, _).group_by(_).reduce(_, _);
    let v6 = window_store("by-user5", "500ms", "7d");
    let v7 = v4.transform_values(_, [v6]);
    stream(["Users_8", "t-9", "Users_1", "Users_10", "in11", "Users_12", "Users_13", "t-14", "in15", "in16", "in17"]).join(v7, _);
    let v18 = v4.to_stream(_, Named());
    let v19 = v4.filter_not(_);
    v2.to("out2");
};
const P1106: Description = {
    let v4 = stream("orders.v1", Consumed("Orders2")).group_by(_, Grouped("p.q3")).windowed_by(SessionWindows("1h").grace("500ms"));
    let v6 = v4.reduce(_, Materialized("by-user5"));
    stream(["in7"]).join(v6, _);
    let v9 = v4.aggregate(_, _, _, Named("x_y8"));
    let v10 = v4.emit_strategy(OnWindowUpdate).count();
};
const P1257: Description = {
    global_store("BBAaAaAaAaAaAaAaAaAaAa", "orders.v2", _);
    let v3 = stream("orders.v2").map(_);
    v3.filter(_).outer_join(v3, _, JoinWindows("60000ms"), StreamJoined());
    v3.flat_map_values(_).group_by_key().count(Materialized().caching(true));
};
const P1268: Description = {
    let v2 = table("in1", Consumed()).filter_not(_);
    let v3 = v2.map_values(_).suppress(Suppressed().until_time_limit("500ms")).suppress(Suppressed().until_time_limit("1h"));
    let v3 = stream("in4").map(_).merge(stream("t-5").flat_map(_));
    v3.group_by(_).cogroup(_).cogroup(stream("in6").process(_).group_by_key(), _).windowed_by(SlidingWindows("60000ms")).aggregate(_);
    let v7 = v2.map_values(_, Materialized()).group_by(_).reduce(_, _).group_by(_).reduce(_, _);
};
#[optimize(merge_repartition_topics, reuse_ktable_source_topics, single_store_self_join)]
const P1335: Description = {
    table("in1").filter_not(_);
    table("in1", Consumed(), Materialized("-2").versioned("7d")).map_values(_).suppress(Suppressed().until_time_limit("1h")).filter_not(_).group_by(_).reduce(_, _, Materialized().caching(false), Named());
    let v4 = stream("Users_3").repartition();
};
#[optimize(merge_repartition_topics, single_store_self_join, reuse_ktable_source_topics)]
const P1384: Description = {
    stream("in1", Consumed("by-user2")).peek(_, Named("Z3")).select_key(_, Named("Orders4")).to("out3", Produced("05"));
    let v16 = stream("orders.v6", Consumed("KSTREAM-SOURCE-0000000507")).join(global_table("Users_8", Consumed("Orders9"), Materialized("Z10")), _, _, Named("a-rather-longer-name-11")).group_by_key(Grouped("Orders12")).windowed_by(SessionWindows("500ms")).aggregate(_, _, _, Materialized("Orders15").retention("30d"), Named("Orders14-changelog")).map_values(_, Named("Orders4"));
};
#[application_id = "app"]
#[optimize(single_store_self_join, merge_repartition_topics)]
const P1393: Description = {
    let v5 = table("in1", Consumed(), Materialized().retention("30d")).left_join(table("in2", Consumed("totals3")), _, _, TableJoined("a4"), Materialized().caching(false).in_memory().logging(false)).group_by(_);
    let v6 = v5.reduce(_, _, Named());
    stream(["Users_7"], Consumed("Orders8")).join(v6, _);
    let v9 = v5.aggregate(_, _, _);
    global_store("-10", "in2", _);
};
#[optimize(merge_repartition_topics)]
const P1398: Description = {
    let v12 = key_value_store("a-rather-longer-name-11");
    let v14 = window_store("x_y13", "1h", "7d");
    stream("Users_1").join(table("in2", Materialized("p.q4").in_memory().logging(false).caching(false).retention("30d"), Consumed("KSTREAM-0000000503")).join(table("Users_5", Materialized("p.q4").versioned("7d").logging(true)), _, Named("a6"), Materialized("KSTREAM-AGGREGATE-0000000007").caching(false)), _, Joined("KSTREAM-AGGREGATE-0000000008")).process(_, [v12, v14], Named("Orders10-repartition")).peek(_, Named("Z15"));
};
#[optimize(merge_repartition_topics)]
const P1436: Description = {
    let v3 = stream("orders.v1").flat_map(_).select_key(_).merge(stream("in2").flat_map(_).map(_).flat_map(_), Named());
    v3.left_join(table("t-4"), _, Joined().grace("5m"));
    v3.left_join(stream("in2").merge(v3), _, JoinWindows("1ms"));
    v3.join(table("orders.v1"), _);
};
#[optimize(reuse_ktable_source_topics, merge_repartition_topics, single_store_self_join)]
const P1444: Description = {
    stream(["orders.v1", "Users_2"], Consumed()).map_values(_, Named("Z3")).join(global_table("orders.v1"), _, _, Named("x_y4")).print(Printed("05"));
    let v6 = stream(["orders.v1", "Users_2"], Consumed(".."));
    let v8 = stream("in7");
};
const P1503: Description = {
    let v2 = table("orders.v1", Materialized("nnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnn").caching(true));
};
#[optimize(merge_repartition_topics, single_store_self_join, reuse_ktable_source_topics)]
const P1557: Description = {
    let v2 = stream("orders.v1", Consumed()).to_table(Materialized().logging(false).caching(false));
    stream(["in3"]).join(global_table("in4", Materialized().caching(false).logging(true)), _, _).print();
    let v7 = stream("orders.v5").filter(_).to_table(Named(), Materialized("Z6").versioned("7d")).group_by(_).reduce(_, _, Materialized().in_memory().caching(false));
};
const P1566: Description = {
    let v4 = table("in1", Materialized("x_y2").versioned("7d").logging(true)).group_by(_, Grouped("Orders3"));
    let v6 = v4.aggregate(_, _, _, Materialized("x_y5").in_memory().logging(false));
    stream("t-7", Consumed()).join(v6, _);
    let v8 = v4.aggregate(_, _, _, Materialized("Orders3-repartition").versioned("60000ms").logging(false));
    let v11 = v4.aggregate(_, _, _, Named("x_y9"), Materialized("010").in_memory().caching(false));
    stream(["orders.v12"]).join(v11, _);
};
const P1628: Description = {
    let v4 = table("orders.v1", Materialized().logging(false).retention("30d"), Consumed("AaBBAaAaAaAaAaAaAaAaAa1")).group_by(_, Grouped("BBBBAaAaAaAaAaAaAaAaAa"));
    let v5 = v4.aggregate(_, _, _, Materialized().in_memory());
    stream("in6", Consumed("BBBBBBAaAaAaAaAaAaAaAa")).join(v5, _);
    let v10 = v4.reduce(_, _, Named("08"), Materialized("totals9").caching(true).in_memory());
};
#[optimize]
const P1638: Description = {
    let v2 = stream("in1");
    let v5 = stream("orders.v3", Consumed()).left_join(table("t-4", Materialized().in_memory().caching(true), Consumed()), _).select_key(_);
    v5.left_join(table("in6", Materialized("a9").in_memory(), Consumed("by-user8-repartition")), _, Joined("a10"));
    v5.filter_not(_).join(table("in11", Materialized().logging(false)).map_values(_), _, Joined());
    let v15 = v5.map(_, Named("a12")).merge(v2.repartition(Repartitioned("by-user13")).flat_map(_), Named("totals14"));
    v15.group_by_key().aggregate(_, _, Materialized("a9").logging(true).retention("30s"));
};
#[application_id = "app"]
const P1672: Description = {
    let v3 = global_table("t-2", Materialized().retention("30d").logging(true).in_memory(), Consumed());
    let v9 = stream("in1").left_join(v3, _, _).left_join(table("in4", Materialized("x_y5").logging(false)), _, Joined("06")).merge(stream("Users_7", Consumed()), Named("x_y8"));
};
#[optimize(single_store_self_join)]
const P1698: Description = {
    let v7 = session_store("totals6", "7d");
    let v9 = window_store("08", "30s", "1ms");
    let v16 = stream("in1", Consumed("p.q2")).join(table("t-3", Consumed("totals4"), Materialized("by-user5")).transform_values(_, [v7, v9], Named("Z10")), _).join(table("in11", Consumed("Orders12"), Materialized("by-user13")), _, Joined("totals14")).map_values(_, Named("a15")).flat_map_values(_, Named("totals14"));
    let v20 = v16.merge(v16, Named("by-user17")).map(_, Named("-18")).repartition(Repartitioned("totals19"));
};
const P1703: Description = {
    let v4 = stream(["t-1", "in2"], Consumed("Z3")).flat_map(_);
    v4.to_table(Materialized("by-user6").caching(false), Named("a5"));
    let v7 = v4.select_key(_, Named("."));
    let [b14, b15, b16, b17, b18, b19, b20, b21, b22, b23, b24, b25, b26] = v7.flat_map(_, Named("totals8")).split().branch(_, Branched("a9")).branch(_).branch(_, Branched("a10")).branch(_).branch(_, Branched("totals11")).branch(_).branch(_).branch(_).branch(_, Branched("a12")).branch(_).branch(_).branch(_, Branched("a13")).branch(_, Branched()).no_default_branch();
};
const P1736: Description = {
    let v3 = table("Users_1", Materialized().caching(false)).to_stream(_).left_join(global_table("in2", Materialized().retention("30d")), _, _).flat_map(_, Named());
    let v4 = v3.process(_).flat_map(_, Named());
    v3.map(_);
};
const P1748: Description = {
    let v3 = stream("in1", Consumed("p.q2")).group_by(_, Grouped("p.q2"));
    let v5 = v3.windowed_by(TimeWindows("60000ms")).emit_strategy(OnWindowUpdate).count(Materialized("Z4"));
    let v6 = v3.cogroup(_).cogroup(v3, _).cogroup(v3, _).cogroup(v3, _);
};
const P1755: Description = {
    let v14 = stream("in1", Consumed("Z2")).left_join(global_table("in3", Consumed("Orders5-repartition"), Materialized()), _, _, Named("Z2")).group_by(_).cogroup(_).cogroup(stream("in6", Consumed("-7")).group_by_key(), _).cogroup(stream("in8").group_by_key(), _).aggregate(_, Named("x_y9"), Materialized("totals11-repartition")).map_values(_, Named("totals13-repartition"));
};
#[optimize]
const P1762: Description = {
    let v4 = stream("in1").select_key(_).merge(stream("in2", Consumed()).map(_)).merge(stream("in3"), Named());
    v4.join(stream("Users_5"), _, JoinWindows("7d"));
    v4.group_by(_).aggregate(_, _);
};
const P1813: Description = {
    let v3 = stream("t-1", Consumed("by-user2")).flat_map(_).group_by_key(Grouped("by-user2-source"));
    let v4 = v3.cogroup(_);
    let v7 = v3.count(Named("p.q5"), Materialized("by-user6"));
    let v12 = v4.windowed_by(SessionWindows("7d")).aggregate(_, _, Named("a-rather-longer-name-8")).left_join(v7.filter_not(_, Materialized("x_y9")).outer_join(v7, _, Named("-10"), Materialized("a11")), _);
    global_store("p.q13", "in14", _, Consumed("p.q15"));
    let v22 = v7.suppress(Suppressed("a16").until_time_limit("1h")).filter_not(_, Materialized("Z17")).filter(_, Named("x_y18"), Materialized("-19")).suppress(Suppressed("by-user20").until_time_limit("1h")).filter_not(_, Named("Z21"));
};
const P1930: Description = {
    table("t-1", Consumed()).left_join(table("in2").to_stream().to_table(Named(), Materialized().logging(false).caching(false)), _, Materialized("a-rather-longer-name-3").versioned("7d").in_memory()).join(table("in4"), _).join(table("orders.v5").filter(_), _, Materialized().caching(false));
};
const P1935: Description = {
    let v5 = stream("Users_1", Consumed("KSTREAM-MAP-0000000002")).filter_not(_, Named("KSTREAM-MAP-0000000002")).flat_map_values(_, Named("KSTREAM-AGGREGATE-0000000503")).map_values(_).filter(_, Named("a4"));
};
#[optimize]
const P1962: Description = {
    let v3 = stream(["in1", "in1", "in1"], Consumed("p.q2"));
    v3.join(v3.flat_map_values(_).join(v3.peek(_, Named("p.q2")).merge(v3, Named("p.q4")), _, JoinWindows("500ms").before("7d"), StreamJoined("x_y5").logging(true).store_name("x_y5")), _, JoinWindows("1h"), StreamJoined().store_name("06"));
    v3.merge(v3);
    v3.filter(_, Named("-7"));
    let v10 = global_table("in1", Materialized("09").in_memory().logging(false), Consumed("totals8"));
    v3.join(v10, _, _);
    v3.join(v3, _, JoinWindows("30s"), StreamJoined().store_name("Z11"));
    v3.to("out2", Produced("Z12"));
    v3.outer_join(v3, _, JoinWindows("7d").before("1h").after("5m"));
    v3.print();
    v3.join(global_table("in1", Consumed("x_y13")), _, _);
};
const P2058: Description = {
    let v13 = stream("Users_1", Consumed("KTABLE-SOURCE-0000000002")).repartition().select_key(_, Named("KSTREAM-X-00000000003")).left_join(table("in4", Consumed("Orders7-repartition"), Materialized("Orders5").versioned("7d").in_memory()).group_by(_).aggregate(_, _, _, Named("x_y8"), Materialized("totals9")), _, Joined("a10")).flat_map(_, Named()).group_by_key().aggregate(_, _, Named("-11"), Materialized("x_y12"));
    global_store("KSTREAM-REDUCE-STATE-STORE-0000000514", "in15", _, Consumed());
};
const P2072: Description = {
    let v2 = table("orders.v1");
    let v3 = table("orders.v1").to_stream();
};
#[optimize(merge_repartition_topics)]
const P2107: Description = {
    let v10 = global_table("in2");
    let v11 = stream("in1").flat_map(_, Named()).merge(stream(["in2", "Users_3", "Users_4", "in2", "orders.v5", "orders.v6", "in7", "in8", "in9"], Consumed()).left_join(stream("in1"), _, JoinWindows("1d")).join(v10, _, _).select_key(_), Named());
    v11.group_by_key(Grouped()).reduce(_, Materialized("KSTREAM-AGGREGATE-0000000007"));
    v11.filter(_).to_table(Named("Z12"));
};
const P2146: Description = {
    let v3 = table("orders.v1", Materialized().retention("30d")).suppress(Suppressed().logging(false).until_window_closes()).suppress(Suppressed().until_time_limit("5m")).suppress(Suppressed().until_time_limit("500ms")).left_join(table("orders.v1", Materialized().retention("30d").caching(false)), _, _, Materialized("x_y2").versioned("7d").in_memory()).filter(_);
    v3.filter(_, Materialized().logging(true)).filter_not(_, Materialized().logging(true));
    table("Users_4", Materialized().in_memory().caching(false));
    let v3 = stream(Pattern("logs5_[a-z]{2,}")).group_by_key(Grouped()).reduce(_, Materialized().in_memory());
};
const P2213: Description = {
    stream("t-1", Consumed("x_y2")).print(Printed());
    let [b7, b8, b9] = stream("in3", Consumed("x_y2")).split(Named("a4")).branch(_, Branched("05")).branch(_, Branched("Z6")).branch(_, Branched("a4")).no_default_branch();
};
#[optimize(single_store_self_join, merge_repartition_topics)]
const P2276: Description = {
    stream("orders.v1").to_table(Materialized("AaBBAaAaAaAaAaAaAaAaAaq").versioned("7d")).filter_not(_, Named("BBBBAaAaAaAaAaAaAaAaAa"), Materialized("x_y4")).left_join(table("orders.v1", Consumed("totals5"), Materialized("AaBBBBAaAaAaAaAaAaAaAa1").in_memory().logging(false).caching(false).retention("30d")), _, Materialized("AaBBBBAaAaAaAaAaAaAaAa1")).filter(_, Named("BBBBAaAaAaAaAaAaAaAaAa"));
};
const P2307: Description = {
    let v12 = stream("Users_1", Consumed("AaBBAaAaAaAaAaAaAaAaAa")).join(table("t-3", Materialized("BBAaBBAaAaAaAaAaAaAaAaq"), Consumed("-4")), _).to_table(Materialized("AaBBBBAaAaAaAaAaAaAaAa1"), Named("KTABLE-SOURCE-0000000000")).filter(_, Named("BBBBBBAaAaAaAaAaAaAaAa"), Materialized("AaAaAaBBAaAaAaAaAaAaAa")).map_values(_, Materialized("AaBBAaBBAaAaAaAaAaAaAa"), Named("BBAaAaBBAaAaAaAaAaAaAa")).to_stream(Named("BBBBAaBBAaAaAaAaAaAaAa"));
    let v15 = stream("orders.v13", Consumed("-4")).flat_map(_, Named("totals14"));
};
#[optimize(reuse_ktable_source_topics, merge_repartition_topics, single_store_self_join)]
const P2361: Description = {
    let v2 = table("in1", Materialized().retention("30d").in_memory()).to_stream(_).flat_map(_).merge(stream("in1").to_table(Materialized().in_memory()).to_stream()).map_values(_).process(_);
};
#[optimize(merge_repartition_topics)]
const P2378: Description = {
    let v5 = stream("in1").flat_map(_).merge(stream("in2").merge(stream("Users_3"), Named("a4")).group_by(_).count().to_stream());
    let v6 = v5.outer_join(v5, _, JoinWindows("1d")).flat_map(_);
    v6.filter_not(_, Named("KSTREAM-KEY-SELECT-0000000007")).group_by(_).reduce(_, Named());
    v6.filter_not(_, Named("KSTREAM-X-00000000008")).group_by(_).cogroup(_).aggregate(_);
    let v20 = stream(["in9", "in10", "t-11", "orders.v12", "Users_13", "t-14", "in15", "t-16", "in2", "Users_13", "in17", "t-18", "t-19", "in10"]).flat_map(_);
};
const P2385: Description = {
    let v5 = stream("t-1").peek(_, Named("-2")).flat_map_values(_).group_by_key(Grouped("BBBBAaAaAaAaAaAaAaAaAa")).aggregate(_, _, Named("BBBBAaAaAaAaAaAaAaAaAa"), Materialized("Z4"));
    let v14 = v5.filter(_, Named("AaBBBBAaAaAaAaAaAaAaAa")).filter_not(_, Materialized("totals8").caching(false), Named("totals7")).to_stream(Named("BBAaAaBBAaAaAaAaAaAaAaq")).map(_, Named("BBBBAaAaAaAaAaAaAaAaAa")).join(v5.to_stream().filter(_, Named("AaBBAaBBAaAaAaAaAaAaAa1")).to_table(Materialized("AaAaBBBBAaAaAaAaAaAaAaq"), Named("a11")), _, Joined("BBAaBBBBAaAaAaAaAaAaAa"));
};
#[application_id = "app"]
#[optimize(merge_repartition_topics)]
const P2390: Description = {
    let v5 = global_table("Users_4", Materialized().in_memory());
    let v6 = stream("in1").select_key(_, Named("02")).merge(stream("in1", Consumed("Z3")).join(v5, _, _).map(_));
    v6.flat_map_values(_, Named("p.q7")).to_table(Named("Orders8"));
    let v9 = v6.map(_, Named()).merge(v6.map(_));
    v9.join(table("Users_10", Consumed("p.q7")).map_values(_).outer_join(table("in11", Consumed("by-user12"), Materialized("013")), _, Named()), _);
    v9.filter(_).group_by_key().reduce(_, Materialized().caching(false));
    v9.group_by_key().windowed_by(SlidingWindows("1d")).reduce(_, Materialized().in_memory());
    let v14 = v6.process_values(_);
};
const P2422: Description = {
    let v5 = stream(["orders.v1", "t-2", "orders.v3"]).left_join(global_table("orders.v4", Materialized()), _, _);
};
#[optimize]
const P2431: Description = {
    let v2 = stream("orders.v1").flat_map(_);
    let v10 = v2.filter_not(_).map(_, Named("KSTREAM-SINK-0000000002")).merge(v2.group_by_key(Grouped("a3")).windowed_by(SessionWindows("30s")).emit_strategy(OnWindowUpdate).count(Materialized("04").retention("1ms").in_memory(), Named("KSTREAM-SINK-0000000002")).to_stream(Named("-5")).map(_, Named("by-user6")), Named("x_y7")).merge(v2.map(_, Named("x_y8")), Named("by-user9"));
    v10.left_join(table("Users_11", Consumed("by-user12"), Materialized("a13")), _, Joined("Z14"));
    v10.peek(_).to_table(Materialized("Z17"), Named("a-rather-longer-name-16-repartition"));
};
const P2457: Description = {
    stream("in1").to(_, Produced("KSTREAM-FILTER-0000000005"));
    let v15 = stream("in1").process_values(_, Named("a2")).map(_).merge(stream(["in1", "in1", "Users_3", "Users_4", "in5", "in6", "in7", "t-8", "in1", "t-9", "in10", "t-11", "in12", "Users_13"], Consumed("AaBBBBBBAaAaAaAaAaAaAa")), Named("AaBBBBBBAaAaAaAaAaAaAa"));
    v15.join(v15, _, JoinWindows("60000ms").before("1h").grace("7d").after("1h"));
    v15.to_table(Named("Z16"), Materialized().logging(true).in_memory());
};
#[optimize(single_store_self_join)]
const P2538: Description = {
    stream("Users_1", Consumed()).join(table("in2", Materialized("a3").caching(false)), _, Joined().grace("500ms")).filter(_).select_key(_, Named("-5-repartition")).select_key(_, Named()).to(_, Produced());
};
#[optimize(merge_repartition_topics)]
const P2549: Description = {
    table("Users_1", Materialized("KSTREAM-SINK-0000000007").versioned("7d").in_memory(), Consumed("AaBBAaAaAaAaAaAaAaAaAa")).filter(_, Named("BBBBAaAaAaAaAaAaAaAaAa")).filter_not(_, Named("AaAaBBAaAaAaAaAaAaAaAa"), Materialized("BBAaBBAaAaAaAaAaAaAaAa")).outer_join(table("in6", Consumed("BBBBBBAaAaAaAaAaAaAaAa"), Materialized("AaAaAaBBAaAaAaAaAaAaAa").logging(false)), _, Named("BBAaAaBBAaAaAaAaAaAaAa"), Materialized("BBAaBBAaAaAaAaAaAaAaAa").in_memory());
};
#[optimize]
const P2566: Description = {
    let v3 = stream("t-1", Consumed("Z2")).map_values(_, Named("Z2"));
};
#[optimize]
const P2630: Description = {
    let v9 = stream("Users_1", Consumed("é")).map(_, Named("KSTREAM-X-000000002")).merge(stream("in3", Consumed("Orders5-repartition")).peek(_, Named("p.q6")).map(_, Named("-8-repartition")), Named("KSTREAM-X-000000002"));
    v9.left_join(v9, _, JoinWindows("500ms"), StreamJoined("é").logging(false).store_name("totals10"));
};
const P2690: Description = {
    let v9 = table("in1", Materialized().retention("30d").caching(false), Consumed("AaBBAaAaAaAaAaAaAaAaAa1")).outer_join(table("orders.v3", Materialized("AaAaBBAaAaAaAaAaAaAaAa").versioned("7d").logging(true).caching(false)), _, Materialized("by-user5").logging(true)).join(table("Users_6", Materialized("AaAaBBAaAaAaAaAaAaAaAa").versioned("7d").caching(false).in_memory()).map_values(_), _, Materialized().retention("30d")).left_join(table("in7", Consumed(), Materialized().logging(true).in_memory()), _, Materialized().retention("30d").logging(false), Named("KTABLE-AGGREGATE-STATE-STORE-0000000508"));
};
const P2734: Description = {
    stream(["in1", "t-2", "in3", "Users_4", "orders.v5", "Users_6", "in7", "in8", "orders.v9", "in3"], Consumed("KSTREAM-X-000000010")).to("out2", Produced("KSTREAM-X-000000010"));
};
const P2753: Description = {
    let v5 = stream("in1", Consumed("totals2")).to_table(Named("totals2"), Materialized("a3").in_memory()).group_by(_).aggregate(_, _, _, Materialized("a-rather-longer-name-4"), Named("totals2-store"));
};
#[optimize]
const P2781: Description = {
    stream("in1", Consumed("AaBBAaAaAaAaAaAaAaAaAaq")).peek(_).merge(stream("in1").left_join(global_table("t-3"), _, _), Named("AaAaBBAaAaAaAaAaAaAaAaq")).merge(stream("in1").merge(stream(["in5", "Users_6", "Users_7", "t-3", "Users_8", "Users_9", "in10", "orders.v11", "in12", "in13", "t-14", "in15", "Users_16", "orders.v17", "in18"], Consumed()), Named("a-rather-longer-name-19"))).merge(stream("in1", Consumed("totals20")), Named()).flat_map_values(_, Named("BBAaBBAaBBAaAaAaAaAaAa"));
};
#[optimize]
const P2832: Description = {
    let v5 = stream(Pattern("logs-("), Consumed("by-user1")).map(_, Named("Orders2")).select_key(_, Named("a4-repartition"));
    v5.group_by(_, Grouped("x_y6")).windowed_by(SlidingWindows("1h").grace("1h")).emit_strategy(OnWindowClose).aggregate(_, _, Named("totals7"), Materialized("by-user8"));
    table("orders.v9", Consumed("a10"), Materialized("a-rather-longer-name-11").caching(true)).map_values(_, Named("-12")).to_stream(_, Named("013")).join(table("orders.v9", Materialized("KSTREAM-AGGREGATE-0000000515").retention("30d"), Consumed("Z14")).map_values(_, Named("-17"), Materialized("x_y16").versioned("7d").logging(false).caching(false)), _, Joined("-18").grace("7d")).to("out0", Produced("KSTREAM-MAP-0000000019"));
};
#[optimize(merge_repartition_topics, single_store_self_join)]
const P2844: Description = {
    let v2 = stream("Users_1").filter_not(_).join(stream(Pattern("[a-z.]+\\d+")).filter_not(_), _, JoinWindows("60000ms")).flat_map(_).left_join(stream("Users_1"), _, JoinWindows("30s"), StreamJoined());
    let v2 = table("in3").join(table("orders.v4").suppress(Suppressed().until_time_limit("1d")), _, _).group_by(_, Grouped()).reduce(_, _);
};
const P2856: Description = {
    let v3 = window_store("p.q2", "60000ms", "7d");
    let v5 = stream("Users_1").process(_, [v3]).left_join(stream("in4"), _, JoinWindows("7d"), StreamJoined());
    v5.group_by_key(Grouped("by-user6")).count(Named("Orders7"), Materialized().logging(false)).left_join(table("Users_8", Materialized().caching(true)).transform_values(_, [v3], Named("x_y9")), _, Materialized().caching(true), Named("")).filter(_, Materialized().in_memory().caching(true).retention("30d"));
};
const P2865: Description = {
    let v5 = key_value_store("p.q4");
    let v8 = session_store("totals7-sink", "7d");
    let v10 = key_value_store("a-rather-longer-name-9");
    stream(["in1"], Consumed("Z2")).process_values(_, [v5, v8, v10], Named("a3")).join(table("in11", Materialized("-13"), Consumed("totals12")).to_stream(Named("p.q14")).to_table(Materialized("-16"), Named("a15")), _, Joined("by-user17").grace("0s")).process(_, Named("018"));
    stream(["in1"], Consumed("p.q19")).to("out2", Produced("p.q20"));
    let v26 = stream("Users_21", Consumed("a-rather-longer-name-22")).select_key(_, Named("Z23")).process(_, Named("024")).select_key(_, Named("Z25"));
};
const P2928: Description = {
    let v4 = table("orders.v1", Consumed("AaBBAaAaAaAaAaAaAaAaAa")).to_stream(_).flat_map_values(_, Named()).group_by(_).aggregate(_, _, Named("AaBBAaAaAaAaAaAaAaAaAa"), Materialized("BBBBAaAaAaAaAaAaAaAaAa"));
};
const P2935: Description = {
    let [b4] = stream("orders.v1", Consumed()).join(global_table("orders.v2", Materialized().caching(false), Consumed("by-user3")), _, _).split(Named()).branch(_).no_default_branch();
};
#[optimize]
const P2953: Description = {
    let v5 = stream("in1", Consumed()).group_by(_).cogroup(_).cogroup(stream("in2").group_by(_), _).windowed_by(TimeWindows("30s")).aggregate(_, Materialized("Z4"), Named("totals3"));
};
const P2956: Description = {
    let v16 = key_value_store("a15");
    let v17 = stream(["in1", "in2", "orders.v3", "orders.v4", "t-5", "in6", "Users_7", "in8", "t-9", "Users_10", "Users_11", "t-12", "t-13"]).left_join(table("in14").transform_values(_, [v16]), _).outer_join(stream("in8"), _, JoinWindows("1h"));
};
#[optimize(single_store_self_join, merge_repartition_topics)]
const P3026: Description = {
    let v4 = stream("t-1", Consumed("totals2")).group_by_key(Grouped("p.q3"));
    let v5 = v4.windowed_by(TimeWindows("60000ms"));
    let v6 = v4.reduce(_);
    let v7 = v4.windowed_by(TimeWindows("30s"));
    v4.windowed_by(TimeWindows("1ms")).count().filter(_, Materialized("09-repartition"));
    let v10 = v4;
    let v11 = v10.reduce(_);
    stream("t-12").join(v11, _);
    let v13 = v10.windowed_by(TimeWindows("0s")).count(Named("KSTREAM-MAP-0000000001"));
};
#[optimize]
const P3033: Description = {
    let v3 = stream("t-1", Consumed("x_y2"));
    let v3 = table("in4", Consumed("05"), Materialized("Orders6")).suppress(Suppressed("x_y2").until_time_limit("30s")).to_stream(Named("07"));
};
const P3037: Description = {
    let v3 = window_store("totals2", "500ms", "7d");
    let v4 = stream("t-1").process(_, [v3], Named()).group_by_key().cogroup(_).aggregate(_, Materialized().logging(false));
};
const P3038: Description = {
    let v8 = stream("in1", Consumed("totals2")).left_join(global_table("orders.v3", Consumed("x_y4"), Materialized("-5").logging(false).caching(false)), _, _, Named("06")).left_join(table("orders.v3", Materialized("Z7").logging(false).in_memory(), Consumed("-5-this-join")), _);
};
#[optimize]
const P3046: Description = {
    let v14 = stream("in1", Consumed("AaBBAaAaAaAaAaAaAaAaAaq")).merge(stream("in3"), Named("AaAaBBAaAaAaAaAaAaAaAaq")).group_by(_, Grouped("BBAaBBAaAaAaAaAaAaAaAa")).cogroup(_).cogroup(stream(Pattern("logs6\\.\\d+"), Consumed("BBBBBBAaAaAaAaAaAaAaAaq")).merge(stream("in8", Consumed("BBAaAaBBAaAaAaAaAaAaAa")).repartition(Repartitioned("AaBBAaBBAaAaAaAaAaAaAaq")), Named("totals11")).group_by_key(Grouped("AaAaBBBBAaAaAaAaAaAaAa1")), _).windowed_by(SlidingWindows("500ms")).aggregate(_, Materialized("BBAaBBBBAaAaAaAaAaAaAa").retention("1ms").caching(false));
};
#[optimize(single_store_self_join, reuse_ktable_source_topics)]
const P3048: Description = {
    let v7 = stream("in1", Consumed("Orders2")).merge(stream(Pattern("logs3\\.\\d+"), Consumed("x_y4")), Named("Z5")).flat_map(_, Named("p.q6"));
    v7.flat_map_values(_, Named("Orders8")).join(table("in9", Materialized("Orders10").versioned("7d").in_memory()).to_stream(_, Named("KSTREAM-FILTER-0000000001")).to_table(Named("012"), Materialized("x_y11").versioned("7d").logging(false)), _, Joined("x_y13"));
    v7.flat_map_values(_).group_by_key(Grouped("KSTREAM-X-00000000014")).count(Materialized("a-rather-longer-name-15").versioned("1ms").logging(true).caching(false), Named("by-user16"));
};
#[application_id = "app"]
#[optimize(single_store_self_join)]
const P3060: Description = {
    let v2 = stream(["orders.v1"]).flat_map(_);
    v2.left_join(table("orders.v1", Materialized().retention("30d")), _, Joined());
    let v4 = session_store("03", "1d");
    let v6 = key_value_store("-5");
    let v8 = key_value_store("BBBBBBAaAaAaAaAaAaAaAa");
    let v2 = v2.group_by_key().reduce(_, Materialized().logging(true)).transform_values(_, [v4, v6, v8], Named());
    let v11 = stream(["orders.v1"]).left_join(stream("in9").outer_join(stream("t-10", Consumed()).join(v2, _).left_join(v2, _), _, JoinWindows("500ms").before("500ms"), StreamJoined().logging(false)), _, JoinWindows("500ms")).repartition().peek(_);
};
const P3098: Description = {
    stream("t-1").join(table("Users_2", Materialized("KSTREAM-SOURCE-0000000000").versioned("7d").caching(true), Consumed()).filter(_), _, Joined().grace("5m")).to("out1");
    let [b7, b8, b9, b10, b11] = stream(["t-1", "in3"], Consumed()).merge(stream("in3").flat_map_values(_), Named()).left_join(table("t-4", Materialized().in_memory().logging(false)).outer_join(table("in5", Materialized().caching(false), Consumed()), _, Materialized("Z6").versioned("7d")), _, Joined().grace("60000ms")).split().branch(_).branch(_).branch(_).branch(_).branch(_).no_default_branch();
};
#[application_id = "app"]
const P3105: Description = {
    stream("Users_1").flat_map(_, Named("KSTREAM-AGGREGATE-STATE-STORE-0000000003")).flat_map(_).join(table("t-2", Consumed("KTABLE-SOURCE-0000000003")), _, Joined("KSTREAM-AGGREGATE-STATE-STORE-0000000003").grace("60000ms")).to("out0", Produced("a4"));
    stream("in5").flat_map(_, Named("KSTREAM-SINK-0000000506"));
};
const P3237: Description = {
    let v5 = table("orders.v1", Materialized("a3"), Consumed("a-rather-longer-name-2")).suppress(Suppressed("totals4").until_time_limit("30s").logging(false));
    let v12 = v5.map_values(_, Named("by-user6"), Materialized("p.q7").logging(false)).suppress(Suppressed("by-user6").until_time_limit("7d").logging(false)).to_stream(_, Named("Orders8")).map_values(_, Named("a9")).to_table(Materialized("a11"), Named("x_y10"));
};
#[optimize(merge_repartition_topics)]
const P3287: Description = {
    let v3 = stream("orders.v1", Consumed("a2")).select_key(_, Named());
    v3.map_values(_).group_by_key().cogroup(_).cogroup(stream("orders.v4").group_by(_), _).aggregate(_, Materialized("totals5"));
    let v6 = v3.select_key(_).merge(v3.select_key(_));
    v6.filter(_).outer_join(v3, _, JoinWindows("1ms").grace("7d"));
    stream("t-7", Consumed()).repartition().left_join(table("t-8", Materialized("p.q9").versioned("7d")), _).flat_map(_).to("out0", Produced());
    let v10 = v3.select_key(_).repartition();
};
#[application_id = "app"]
#[optimize]
const P3302: Description = {
    let v5 = table("in1", Consumed("-2"), Materialized("totals3")).filter(_, Named()).filter_not(_, Named("p.q4"));
    let v13 = stream("orders.v6").left_join(stream(Pattern("logs7-(eu|us)")), _, JoinWindows("60000ms"), StreamJoined().store_name("-8")).select_key(_, Named("by-user9")).merge(stream("in10", Consumed("x_y11")).select_key(_, Named("Z12")), Named());
    v13.flat_map_values(_).group_by_key().cogroup(_).cogroup(stream(Pattern("logs14\\.\\d+")).group_by(_), _).aggregate(_, Named("x_y15"));
    stream("orders.v16");
};
#[optimize]
const P3340: Description = {
    let v4 = table("Users_1", Materialized("Orders3").retention("30d").logging(false), Consumed("a2")).group_by(_, Grouped()).aggregate(_, _, _, Materialized("Orders3").caching(false));
    let v8 = v4.group_by(_, Grouped("05")).count(Named("p.q6"), Materialized("a-rather-longer-name-7").caching(false).logging(true).retention("30d"));
    stream("Users_9").join(v8, _);
    let v11 = v4.suppress(Suppressed("Z10").until_time_limit("1h"));
};
#[optimize(reuse_ktable_source_topics, merge_repartition_topics, single_store_self_join)]
const P3387: Description = {
    table("t-1").left_join(table("t-1").join(table("in2").transform_values(_).left_join(table("orders.v3"), _, _), _, _).left_join(table("orders.v4"), _, _), _, _, Materialized()).to_stream().flat_map_values(_, Named()).group_by(_).aggregate(_, _);
};
const P3392: Description = {
    global_store("KSTREAM-MAP-0000000003", "Users_1", _);
    stream("in2").left_join(table("in3", Consumed()), _, Joined().grace("0s")).repartition();
    let v6 = stream("in2").select_key(_).merge(stream("orders.v4").flat_map(_, Named()), Named()).merge(stream("orders.v5").flat_map(_));
    v6.flat_map_values(_).group_by(_).count();
    v6.to_table();
};
const P3478: Description = {
    let v5 = table("in1", Materialized("KSTREAM-KEY-SELECT-0000000502"), Consumed(".")).filter(_, Named("totals3")).filter(_, Named("totals3"), Materialized("totals4"));
};
const P3517: Description = {
    let v5 = stream("orders.v1", Consumed()).map_values(_, Named("Orders2")).group_by(_).windowed_by(SessionWindows("7d")).aggregate(_, _, _, Named("a-rather-longer-name-3"), Materialized("x_y4").retention("5m"));
};
#[optimize(single_store_self_join, reuse_ktable_source_topics)]
const P3536: Description = {
    table("in1", Consumed("AaBBAaAaAaAaAaAaAaAaAa1"), Materialized("a-rather-longer-name-3").in_memory().logging(false).retention("30d")).to_stream(Named("KSTREAM-SOURCE-0000000006")).group_by_key(Grouped("KSTREAM-SOURCE-0000000006")).windowed_by(TimeWindows("1ms").grace("500ms")).aggregate(_, _, Materialized("a4").retention("30d").logging(false), Named("AaBBAaAaAaAaAaAaAaAaAa1")).filter(_, Named("BBAaBBAaAaAaAaAaAaAaAa"));
};
const P3547: Description = {
    let v5 = global_table("Users_4");
    let v7 = session_store("a6", "7d");
    let v8 = table("orders.v1", Materialized()).join(table("t-2").filter(_), _, _).to_stream(_).merge(stream("Users_3").join(v5, _, _)).process(_, [v7], Named()).join(v5, _, _);
    let [b9] = v8.split().branch(_).no_default_branch();
    b9.to("t-2");
};
const P3568: Description = {
    let v5 = key_value_store("AaBBAaAaAaAaAaAaAaAaAa-source");
    let v7 = session_store("AaBBBBAaAaAaAaAaAaAaAa1", "7d");
    table("Users_1", Materialized("AaBBAaAaAaAaAaAaAaAaAa-source"), Consumed("AaBBAaAaAaAaAaAaAaAaAa")).left_join(table("orders.v3", Materialized("AaAaBBAaAaAaAaAaAaAaAaq"), Consumed()).transform_values(_, [v5, v7], Named("AaAaAaBBAaAaAaAaAaAaAa"), Materialized("BBAaAaBBAaAaAaAaAaAaAa")), _, _, Materialized("-11"), TableJoined("AaBBAaBBAaAaAaAaAaAaAa")).transform_values(_, [v7], Materialized("AaAaBBBBAaAaAaAaAaAaAa")).to_stream(_).to_table(Materialized("BBAaBBBBAaAaAaAaAaAaAa"), Named("AaBBAaBBAaAaAaAaAaAaAa"));
};
#[optimize]
const P3577: Description = {
    let v8 = table("Users_1", Materialized("by-user2").retention("30d").caching(false)).group_by(_).aggregate(_, _, _, Materialized().caching(true).logging(true)).outer_join(table("Users_1", Consumed(""), Materialized().in_memory().caching(true).logging(false)), _).suppress(Suppressed().until_window_closes().logging(false)).left_join(table("orders.v3", Materialized().in_memory().caching(false), Consumed("a4")).join(table("in5", Materialized().caching(false)), _, Materialized().retention("30d")).group_by(_).reduce(_, _, Materialized("Orders6").in_memory()), _, _, Materialized("by-user7").versioned("7d").logging(false).caching(false));
};
#[optimize]
const P3582: Description = {
    let v2 = stream("in1").group_by(_).aggregate(_, _);
    let v4 = stream("t-3").map(_);
    v4.group_by(_).count(Named());
    v4.left_join(v2.suppress(Suppressed().until_window_closes()), _);
};
const P3614: Description = {
    let v4 = key_value_store("by-user3");
    let v6 = session_store("BBAaBBAaAaAaAaAaAaAaAa", "7d");
    let v9 = stream(Pattern("logs1-(eu|us)"), Consumed("AaBBAaAaAaAaAaAaAaAaAaq")).process_values(_, [v4, v6], Named()).group_by_key().windowed_by(SlidingWindows("5m")).reduce(_, Named("BBBBBBAaAaAaAaAaAaAaAaq")).suppress(Suppressed("AaAaAaBBAaAaAaAaAaAaAa").until_time_limit("1h").logging(false));
    let v11 = v9.suppress(Suppressed("Z10").until_window_closes()).suppress(Suppressed().until_window_closes()).filter_not(_, Named(), Materialized().logging(false));
    let [b16, b17, b18, b19] = stream("Users_12", Consumed("BBAaBBBBAaAaAaAaAaAaAa")).split(Named()).branch(_).branch(_, Branched("AaBBBBBBAaAaAaAaAaAaAa")).branch(_).default_branch(Branched("totals15"));
    let v22 = stream("t-20", Consumed()).left_join(v9, _, Joined("BBAaBBAaBBAaAaAaAaAaAaq")).group_by_key(Grouped());
    let v23 = v22.windowed_by(SlidingWindows("7d"));
    let v25 = v22.aggregate(_, _, Materialized("AaAaAaBBBBAaAaAaAaAaAa1"));
    b18.flat_map(_).to_table();
};
const P3682: Description = {
    stream("in1").map(_).map(_, Named()).outer_join(stream("in2", Consumed("by-user3")).join(table("t-4", Materialized().retention("30d")).left_join(table("t-5", Materialized("a6")), _, _, TableJoined()).to_stream(_).to_table(Materialized().caching(false)), _, Joined("x_y8-repartition")), _, JoinWindows("60000ms")).merge(stream("t-9", Consumed())).to("out2");
    global_store("COGROUPKSTREAM-AGGREGATE-STATE-STORE-0000000510", "in11", _, Consumed("KTABLE-SOURCE-0000000012"));
};
const P3725: Description = {
    let v16 = key_value_store("a12-merge");
    let v18 = window_store("p.q17", "5m", "7d");
    let v20 = key_value_store("-19");
    let v22 = stream("Users_1", Consumed("totals2")).to_table(Materialized("x_y4"), Named("a3")).join(table("Users_1", Consumed(), Materialized("Z6-repartition")).filter_not(_, Named("totals7")), _, _, TableJoined("KSTREAM-X-000000008"), Materialized("by-user10-left")).filter_not(_, Named("by-user10-left-this-join")).left_join(table("Users_1", Consumed("KSTREAM-REDUCE-STATE-STORE-0000000003"), Materialized("a11")).to_stream(Named("a12")).to_table(Materialized("x_y13")), _, _, Materialized("by-user15"), TableJoined("Z14")).transform_values(_, [v16, v18, v20], Named("by-user21"));
};
#[optimize]
const P3797: Description = {
    table("Users_1", Materialized("02").retention("30d").logging(false)).to_stream(Named()).merge(stream(Pattern("logs3-(eu|us)"), Consumed("KSTREAM-SINK-0000000004")).join(table("orders.v5", Consumed("KSTREAM-SINK-0000000506")), _, Joined("02-merge")), Named("a7")).flat_map(_, Named("COGROUPKSTREAM-AGGREGATE-STATE-STORE-0000000508")).to("out0", Produced("KSTREAM-AGGREGATE-0000000509"));
    let v16 = stream("in10", Consumed("-11")).flat_map(_, Named("x_y12")).merge(stream("in13", Consumed("KSTREAM-SOURCE-0000000007")), Named("x_y15-repartition"));
    v16.to_table(Materialized().in_memory());
    let v21 = v16.group_by(_).count(Named("KSTREAM-MAP-0000000003"), Materialized("a18-repartition").logging(true).caching(false)).to_stream(Named("KSTREAM-KEY-SELECT-0000000519")).map(_, Named("KSTREAM-MAP-0000000020"));
    v21.group_by_key(Grouped("by-user22")).cogroup(_).cogroup(stream(["Users_23", "t-24"], Consumed("x_y26-repartition")).group_by_key(Grouped("KSTREAM-KEY-SELECT-0000000519")), _).aggregate(_, Materialized("by-user28"), Named("KTABLE-AGGREGATE-STATE-STORE-0000000527"));
    let v34 = global_table("in31", Materialized("Orders32").versioned("7d").retention("7d"), Consumed("-33"));
    let v36 = stream("t-29", Consumed("p.q30")).left_join(v34, _, _, Named("p.q35")).flat_map(_);
};
#[optimize(merge_repartition_topics, single_store_self_join, reuse_ktable_source_topics)]
const P3841: Description = {
    let v8 = window_store("Z7", "60000ms", "7d");
    let v9 = table("orders.v1", Materialized("a2").versioned("7d").caching(false)).to_stream(_).group_by_key(Grouped()).cogroup(_).cogroup(stream("Users_3").outer_join(stream("orders.v4", Consumed()), _, JoinWindows("5m").before("1h"), StreamJoined().logging(true)).group_by(_), _).cogroup(stream("in5").outer_join(stream("in6").repartition(), _, JoinWindows("30s").grace("7d").after("500ms"), StreamJoined().logging(false)).group_by_key(), _).aggregate(_, Materialized().in_memory()).transform_values(_, [v8], Named(), Materialized().retention("30d"));
};
const P3848: Description = {
    let v2 = table("Users_1", Consumed()).group_by(_);
    let v4 = v2.count(Named("-3"));
    let v5 = v2.count(Named(), Materialized());
    let v7 = v2.count(Materialized("Z6"));
    let v15 = v7.outer_join(table("Users_1", Materialized("totals8")).suppress(Suppressed().until_window_closes()).left_join(table("orders.v9", Materialized("x_y11"), Consumed("Orders10")).group_by(_, Grouped("p.q12")).count(Materialized("a13")), _, Named("-14")), _, Materialized("KSTREAM-KEY-SELECT-0000000001"));
};
#[optimize]
const P3991: Description = {
    let v3 = stream("t-1").select_key(_).merge(stream("t-2"));
    let v4 = v3;
    v4.join(table("t-2", Consumed("by-user5")), _);
    v4.to_table();
    v4.peek(_).group_by_key().count(Materialized("totals7"), Named("06"));
    let v8 = v3.group_by_key().count().to_stream(_);
    v8.filter_not(_).left_join(table("t-9"), _, Joined().grace("500ms"));
    let v10 = v4.merge(v8);
    v10.filter_not(_).outer_join(v10, _, JoinWindows("500ms"));
};
const P4016: Description = {
    let v9 = window_store("AaAaAaBBAaAaAaAaAaAaAaq", "7d", "7d");
    let v10 = table("orders.v1", Consumed("BBBBAaAaAaAaAaAaAaAaAa"), Materialized("AaBBAaAaAaAaAaAaAaAaAa").versioned("7d")).filter(_, Materialized("AaAaBBAaAaAaAaAaAaAaAa"), Named("KSTREAM-FILTER-0000000007")).left_join(table("t-5", Materialized().logging(true), Consumed("AaBBBBAaAaAaAaAaAaAaAaq")).suppress(Suppressed("AaBBAaAaAaAaAaAaAaAaAa").until_window_closes()), _, Materialized("BBBBBBAaAaAaAaAaAaAaAa").versioned("500ms").caching(true), Named("a b")).transform_values(_, [v9], Materialized().logging(false).in_memory().retention("30d").caching(true));
};
#[optimize]
const P4061: Description = {
    let v4 = stream("orders.v1").to_table(Materialized("KTABLE-AGGREGATE-STATE-STORE-0000000007")).group_by(_, Grouped("a-rather-longer-name-2")).reduce(_, _, Materialized("p.q3").in_memory());
    let v7 = key_value_store("06");
    let v9 = key_value_store("08");
    let v10 = window_store("p.q3", "5m", "7d");
    let v12 = key_value_store("Orders11");
    let v14 = session_store("a13", "7d");
    let v22 = stream("in5").process(_, [v7, v9, v10, v12, v14]).select_key(_, Named("by-user16-repartition")).merge(stream(["in17", "Users_18", "in19", "Users_20"]).map(_, Named("by-user21")));
    v22.join(stream("in23"), _, JoinWindows("1h"), StreamJoined());
};
#[optimize(merge_repartition_topics)]
const P4062: Description = {
    let v2 = stream("in1").group_by_key().windowed_by(SlidingWindows("60000ms")).count().to_stream().map(_).merge(stream("in1"));
    v2.group_by_key().cogroup(_).cogroup(stream("orders.v3").group_by(_).aggregate(_, _, Named()).to_stream(_).group_by_key(), _).windowed_by(TimeWindows("5m")).aggregate(_);
    v2.join(v2, _, JoinWindows("1h"), StreamJoined());
};
const P4069: Description = {
    stream(["in1"], Consumed("-2")).to_table(Materialized("nnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnn"), Named("COGROUPKSTREAM-AGGREGATE-STATE-STORE-0000000503"));
};
#[optimize]
const P4083: Description = {
    let v2 = global_table("Users_1");
    let v4 = stream(Pattern("logs-("), Consumed()).join(v2, _, _).to_table(Named()).join(table("Users_3", Materialized().in_memory()), _, Materialized().caching(true)).join(table("Users_1", Materialized().retention("30d")), _, Materialized().caching(false).retention("30d"));
};
const P4102: Description = {
    stream("orders.v1", Consumed("x_y3-repartition")).left_join(global_table("Users_4", Materialized()), _, _, Named("p.q5")).group_by(_, Grouped("Z6")).windowed_by(SessionWindows("1ms")).count(Materialized("Orders7"));
    let v11 = stream("in8").select_key(_, Named()).group_by_key(Grouped("p.q9")).aggregate(_, _, Materialized("Orders10"));
    let v12 = v11.filter(_);
    let v14 = v11.map_values(_, Named("totals13"));
    let v16 = v11.join(v12, _, Materialized("-15"));
};
#[optimize(merge_repartition_topics, single_store_self_join, reuse_ktable_source_topics)]
const P4134: Description = {
    let v4 = session_store("a3", "7d");
    let v5 = stream("orders.v1").join(stream("Users_2", Consumed()), _, JoinWindows("7d").before("5m")).process(_, [v4], Named()).group_by_key(Grouped()).aggregate(_, _, Materialized().logging(false).caching(false).retention("30d")).to_stream(_);
};
const P4140: Description = {
    let v2 = stream("t-1", Consumed());
    table("t-1").join(table("orders.v3").join(table("in4"), _).to_stream(_).to_table(Materialized()), _).to_stream().to(_);
};
const P4149: Description = {
    table("Users_1", Materialized("02")).suppress(Suppressed("Orders3").until_time_limit("500ms")).suppress(Suppressed("Orders3").logging(false).until_window_closes());
};
#[optimize]
const P4217: Description = {
    let v5 = stream("in1").group_by_key(Grouped("x_y2")).windowed_by(TimeWindows("0s")).count(Materialized("by-user4"), Named("a-rather-longer-name-3"));
};
const P4224: Description = {
    stream(["in1"]).to("out2");
    let v6 = table("in2", Consumed("p.q3")).left_join(table("Users_4", Materialized("totals5")), _, Materialized().caching(true));
    let v9 = global_table("orders.v7", Materialized("Z8"), Consumed("a/b"));
    v6.to_stream(_).left_join(v9, _, _, Named("totals10")).group_by_key(Grouped("a-rather-longer-name-11")).reduce(_, Named("p.q12"), Materialized("Z13"));
};
#[optimize]
const P4279: Description = {
    let v7 = stream("in1", Consumed("KSTREAM-KEY-SELECT-0000000000")).map_values(_).filter_not(_, Named("KSTREAM-0000000002")).merge(stream("in3").filter(_), Named("KSTREAM-0000000002")).merge(stream("t-4", Consumed()), Named("COGROUPKSTREAM-AGGREGATE-STATE-STORE-0000000005")).flat_map_values(_, Named("a-rather-longer-name-6"));
};
const P4303: Description = {
    let v5 = stream("Users_1").join(stream("Users_1").group_by_key().count().to_stream(_), _, JoinWindows("1ms").before("30s"), StreamJoined().logging(false)).process_values(_).left_join(table("t-2").join(table("t-2", Materialized().caching(false)).map_values(_).join(table("orders.v3", Materialized().in_memory(), Consumed()), _, _), _).join(table("in4", Materialized()), _, _), _).group_by_key().reduce(_);
};
#[application_id = "app"]
const P4312: Description = {
    let v2 = stream("in1").flat_map_values(_);
    let v5 = global_table("Users_4", Materialized().caching(false).retention("30d").in_memory());
    stream("in3").merge(v2, Named()).left_join(v5, _, _).peek(_).flat_map_values(_);
};
const P4320: Description = {
    let v2 = stream("in1", Consumed());
    let v6 = v2.filter_not(_).left_join(table("in1", Materialized().retention("30d").caching(false).in_memory()), _).left_join(table("in1", Materialized().retention("30d")).join(table("in3").to_stream(_).to_table(), _, Materialized("BBAaBBAaAaAaAaAaAaAaAa").logging(false).caching(false), Named("AaAaBBAaAaAaAaAaAaAaAa")), _).left_join(v2, _, JoinWindows("60000ms").grace("7d"));
};
const P4449: Description = {
    let v3 = stream(Pattern("logs1_[a-z]{2,}")).group_by(_, Grouped()).count(Named("a2"), Materialized());
    let v4 = v3.suppress(Suppressed().until_window_closes());
    stream("in5", Consumed()).join(v4, _);
    let v6 = v3.to_stream();
    let v8 = v3.to_stream(Named("07"));
};
#[optimize]
const P4497: Description = {
    let v12 = global_table("Users_11");
    let v17 = stream(["Users_1"]).outer_join(stream(["Users_1", "Users_1", "in2", "Users_3", "t-4", "in2", "in5", "in6", "t-4", "in7", "t-8", "Users_9", "in10"]).left_join(v12, _, _), _, JoinWindows("5m")).join(stream("orders.v13"), _, JoinWindows("7d"), StreamJoined()).outer_join(stream(["orders.v14", "in15", "t-16"]), _, JoinWindows("30s")).flat_map(_);
    table("t-18").join(table("in15", Consumed()), _, Materialized()).filter(_).filter_not(_).to_stream();
};
const P4502: Description = {
    let v4 = global_table("t-2", Consumed("a3"), Materialized().in_memory().logging(false));
    stream(["in1", "in1"]).join(v4, _, _).left_join(table("orders.v5", Materialized().in_memory()).filter_not(_), _).group_by_key().aggregate(_, _, Materialized().caching(true).logging(true).retention("30d"));
    let v8 = stream("orders.v6").outer_join(stream("in7"), _, JoinWindows("5m")).flat_map(_).flat_map(_);
    v8.to("out1");
    global_store("09", "in10", _);
};
const P4511: Description = {
    global_store("p.q1", "orders.v2", _, Consumed("nnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnn"));
};
const P4567: Description = {
    let v5 = global_table("in1", Materialized("Z4"), Consumed("Orders3"));
    stream("in1", Consumed("Z2")).left_join(v5, _, _, Named("-6"));
};
#[optimize]
const P4620: Description = {
    let v3 = stream(["t-1", "t-2"]).select_key(_, Named()).merge(stream("t-1").to_table(Named()).to_stream(_)).merge(stream("t-2").group_by_key().reduce(_).to_stream().flat_map(_));
    v3.left_join(table("in4").to_stream().to_table(), _);
    v3.join(table("in5", Materialized()).suppress(Suppressed().until_time_limit("1d")), _);
    v3.flat_map_values(_).join(table("in6"), _);
};
#[optimize]
const P4658: Description = {
    let v4 = table("t-1", Consumed("AaBBAaAaAaAaAaAaAaAaAa")).filter_not(_).map_values(_).left_join(table("t-1", Materialized().in_memory(), Consumed("BBBBAaAaAaAaAaAaAaAaAaq")), _, Materialized().caching(true));
};
const P4728: Description = {
    let v5 = key_value_store("a-rather-longer-name-4");
    let v7 = key_value_store("a6");
    let v9 = session_store("by-user8", "7d");
    let v12 = window_store("x_y11-merge", "1ms", "5m");
    let v14 = key_value_store("by-user13");
    let v18 = table("in1", Materialized("-3"), Consumed("by-user2")).transform_values(_, [v5, v7, v9, v12, v14], Materialized("a15").versioned("1h"), Named("016")).filter(_).map_values(_, Materialized("x_y17").in_memory(), Named("."));
};
const P4737: Description = {
    let v6 = session_store("-5", "7d");
    let v8 = session_store("a7", "7d");
    let v10 = window_store("p.q9", "1ms", "7d");
    let v12 = session_store("a7", "7d");
    stream("in1", Consumed("-2")).process(_, Named("totals3")).process(_, [v6, v8, v10], Named("a4")).process_values(_, [v12], Named("-11")).join(global_table("Users_13", Consumed("-14"), Materialized("016-repartition")), _, _, Named("by-user17")).to("in1", Produced("-18"));
};
const P4744: Description = {
    let v3 = table("Users_1").suppress(Suppressed().until_window_closes()).left_join(table("Users_2"), _, Materialized().logging(false)).suppress(Suppressed().until_window_closes()).to_stream();
    v3.flat_map(_, Named());
};
const P4771: Description = {
    stream("in1", Consumed("Orders2")).map_values(_, Named("p.q3")).filter_not(_, Named("x_y5-repartition")).flat_map_values(_, Named("totals6")).foreach(_, Named("07"));
    let v12 = table("in1", Materialized("Orders9"), Consumed("p.q8")).map_values(_, Named("a-rather-longer-name-10"), Materialized("by-user11"));
};
#[optimize]
const P4776: Description = {
    let v3 = table("in1", Consumed("KTABLE-SOURCE-0000000002")).group_by(_, Grouped("x_y2"));
    let v6 = v3.count(Named("-4"), Materialized("Z5"));
    stream("in7", Consumed("a-rather-longer-name-8")).join(v6, _);
    let v9 = v3.reduce(_, _, Named());
    stream(["orders.v10", "in11"], Consumed("Orders12")).join(v9, _);
    stream(Pattern("logs13\\.\\d+"), Consumed("014")).join(v9.to_stream(Named("Z15")).to_table(Materialized("p.q16").logging(false), Named()), _).flat_map_values(_).group_by(_).windowed_by(SessionWindows("500ms")).aggregate(_, _, _, Named("x_y2"));
};
#[optimize]
const P4809: Description = {
    let v3 = table("in1", Materialized("a2")).group_by(_);
    let v4 = v3.count(Materialized());
    stream("Users_5", Consumed()).join(v4, _);
    let v7 = v3.aggregate(_, _, _, Named(), Materialized("a-rather-longer-name-6").in_memory().retention("30d"));
    let v9 = v3.count(Named("by-user8"));
    let [b12] = stream("in1", Consumed("by-user10")).split().branch(_, Branched("011")).no_default_branch();
    stream("in13", Consumed("014"));
    stream("in15", Consumed("by-user10-changelog"));
};
const P4855: Description = {
    let v4 = stream("in1", Consumed("KSTREAM-AGGREGATE-0000000003")).group_by_key(Grouped("KSTREAM-AGGREGATE-0000000003")).reduce(_, Materialized("a/b")).to_stream().map(_).merge(stream("Users_2").repartition(Repartitioned("by-user3")).select_key(_, Named("a/b-this-join")));
    v4.left_join(table("Users_5", Materialized("a-rather-longer-name-7"), Consumed("a-rather-longer-name-6")), _, Joined());
    v4.map_values(_).group_by_key().count(Materialized("Orders8"));
    table("in9", Materialized("Z10"));
};
const P4886: Description = {
    let v6 = key_value_store("a5");
    stream("in1", Consumed("a/b")).repartition(Repartitioned("Z2")).merge(stream("t-3")).process_values(_, [v6], Named("x_y4")).to("out3", Produced("x_y7"));
};
const P4907: Description = {
    let v11 = stream("Users_1", Consumed("a2")).join(stream("orders.v3", Consumed("é")), _, JoinWindows("1ms"), StreamJoined("")).join(stream("Users_4", Consumed("a-rather-longer-name-5")), _, JoinWindows("1d"), StreamJoined().store_name("totals6")).group_by_key(Grouped("07")).reduce(_, Materialized().caching(false)).join(table("in8", Materialized("a9").versioned("1h").retention("7d"), Consumed("Z10")), _);
    let v14 = v11.map_values(_, Named("Z12"), Materialized().caching(true)).to_stream(Named("Z13"));
};
#[optimize(reuse_ktable_source_topics, single_store_self_join, merge_repartition_topics)]
const P4917: Description = {
    let v3 = key_value_store("by-user2");
    let v8 = stream("t-1", Consumed()).process(_, [v3]).join(table("t-4", Materialized("x_y5").versioned("500ms").logging(true)), _, Joined("p.q6").grace("60000ms")).group_by_key(Grouped("Orders7")).windowed_by(TimeWindows("500ms").grace("5m"));
};
const P4948: Description = {
    stream("t-1").join(global_table("t-2"), _, _).map_values(_).join(stream("in3", Consumed("a/b")), _, JoinWindows("1ms"), StreamJoined("a-rather-longer-name-5").store_name("a4")).map(_, Named("a4-source"));
    let v9 = stream("t-6", Consumed("07")).select_key(_, Named("x_y8"));
    v9.map_values(_).group_by_key().aggregate(_, _, Materialized("x_y10"));
    let v14 = stream("in11", Consumed("Z12")).select_key(_, Named("x_y8")).map(_, Named("p.q13")).group_by_key();
    let v15 = v14.windowed_by(TimeWindows("1ms"));
    let v16 = v14.cogroup(_).cogroup(v14, _);
    let v18 = v14.windowed_by(SlidingWindows("1ms")).aggregate(_, _, Named("Orders17"));
    stream("in19").join(v18, _);
};
#[optimize]
const P4977: Description = {
    table("in1").map_values(_, Named("02")).map_values(_).suppress(Suppressed("03").until_time_limit("60000ms")).outer_join(table("in4", Consumed("03"), Materialized("p.q5")), _, Materialized("06"));
};
}
