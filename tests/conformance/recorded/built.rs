// Written by `run --record`.
topology! {
#[optimize(single_store_self_join, reuse_ktable_source_topics)]
const P14: Description = {
    let v6 = stream("t-1", Consumed("totals2")).to_table(Named("by-user3"), Materialized("x_y4")).to_stream(_, Named("p.q5"));
    v6.outer_join(v6, _, JoinWindows("1h"), StreamJoined("p.q8").store_name("Orders7")).peek(_, Named("09")).join(table("Users_10", Consumed("a11"), Materialized("a-rather-longer-name-12").caching(true).logging(true)).group_by(_, Grouped("a13")).aggregate(_, _, _, Materialized("p.q15").retention("30d").logging(false), Named("Z14")), _, Joined("x_y16"));
    let v20 = v6.map_values(_, Named("x_y17")).left_join(v6, _, JoinWindows("5m"), StreamJoined("Z19").logging(true).store_name("Z18"));
    let v26 = session_store("Orders25", "7d");
    let v28 = window_store("027", "1ms", "7d");
    let v30 = window_store("by-user29", "1d", "7d");
    let v31 = v20.merge(v20.merge(v20, Named("021")).select_key(_, Named("a-rather-longer-name-22")), Named("p.q23")).process_values(_, [v26, v28, v30], Named("x_y24"));
    let v35 = v20.group_by_key(Grouped("a32")).windowed_by(SessionWindows("1ms").grace("1d")).reduce(_, Named("p.q33"), Materialized("x_y34").in_memory().retention("30d"));
};
const P18: Description = {
    let v2 = stream("t-1").group_by_key(Grouped()).windowed_by(SessionWindows("1d").grace("60000ms")).emit_strategy(OnWindowClose);
    let v3 = v2.aggregate(_, _, _, Materialized().in_memory());
};
#[optimize(reuse_ktable_source_topics)]
const P65: Description = {
    let v8 = window_store("-7", "500ms", "7d");
    let v14 = table("in1", Consumed("totals2"), Materialized("x_y3")).left_join(table("Users_4", Consumed("by-user5"), Materialized("by-user6")).transform_values(_, [v8], Materialized("-10"), Named("a-rather-longer-name-9")), _, _, TableJoined("x_y11"), Materialized("-13-repartition"));
    let v20 = stream("t-15", Consumed("a-rather-longer-name-16")).repartition(Repartitioned("Orders17")).select_key(_, Named("Orders18")).select_key(_, Named("by-user19"));
    let v29 = v14.group_by(_, Grouped("KSTREAM-MAP-0000000021")).aggregate(_, _, _, Named("totals22"), Materialized("a-rather-longer-name-23")).join(v14, _, _, TableJoined("p.q24"), Materialized("totals25")).group_by(_, Grouped("a-rather-longer-name-26")).reduce(_, _, Named("-27"), Materialized("Z28"));
};
#[optimize]
const P173: Description = {
    let v6 = global_table("Users_3", Consumed("by-user4"), Materialized("p.q5"));
    let v14 = stream("t-1", Consumed("a2")).left_join(v6, _, _, Named("a-rather-longer-name-7")).group_by_key(Grouped("KSTREAM-X-000000008")).windowed_by(SessionWindows("5m")).reduce(_, Materialized("a-rather-longer-name-10"), Named("x_y9")).to_stream(Named("a-rather-longer-name-11")).flat_map(_, Named("by-user13-repartition"));
    v14.outer_join(v14, _, JoinWindows("1d"), StreamJoined("x_y16").store_name("totals15"));
    v14.select_key(_, Named("p.q17")).join(v6, _, _, Named("018")).foreach(_, Named("-19"));
};
const P183: Description = {
    let v4 = table("t-1", Consumed("x_y2"), Materialized("p.q3")).to_stream().to_table(Materialized());
    v4.group_by(_, Grouped("Orders5")).reduce(_, _, Materialized("a-rather-longer-name-6"));
    v4.join(v4, _, Named("p.q7"), Materialized("p.q8"));
    v4.map_values(_, Named());
    let v10 = window_store("09", "30s", "7d");
    v4.outer_join(v4.transform_values(_, [v10], Materialized("-11")).to_stream().to_table(Materialized("totals12")), _, Materialized("014"), Named("by-user13"));
    v4.group_by(_, Grouped("Z15")).aggregate(_, _, _, Named("totals16"));
    v4.filter(_, Materialized("Orders17"));
};
#[optimize(reuse_ktable_source_topics, single_store_self_join, merge_repartition_topics)]
const P218: Description = {
    table("Users_1", Materialized().logging(true).in_memory().retention("30d").caching(true), Consumed("-2")).to_stream().to("out3", Produced("KSTREAM-FILTER-0000000503"));
    let v14 = table("in4", Consumed("06-Buffer"), Materialized("-7").logging(false).in_memory()).group_by(_, Grouped("a-rather-longer-name-8")).count(Materialized("KSTREAM-REDUCE-STATE-STORE-0000000011").caching(true), Named("a-rather-longer-name-10-repartition")).group_by(_, Grouped("a12")).count(Named("p.q13"), Materialized().in_memory().caching(true).logging(false));
    let [b20, b21, b22, b23] = stream("in15").join(v14, _).split(Named("016")).branch(_, Branched("Orders17")).branch(_, Branched("KSTREAM-MAP-0000000018")).branch(_, Branched("x_y19")).default_branch();
};
#[optimize(merge_repartition_topics)]
const P249: Description = {
    stream("Users_1").filter(_).group_by_key().count(Materialized("x_y2").versioned("7d").caching(true)).left_join(table("orders.v3", Materialized("a4").versioned("1ms").logging(true)), _, Materialized("Orders6-left").versioned("7d").caching(false));
};
const P251: Description = {
    stream(["Users_1"]).flat_map(_, Named("by-user2")).select_key(_, Named("Z3")).filter_not(_, Named("by-user4")).to("out2", Produced("a5"));
};
const P256: Description = {
    let v11 = stream(Pattern("logs1-.*"), Consumed("-2")).flat_map(_, Named("x_y4-repartition")).peek(_, Named("by-user5")).merge(stream("t-6", Consumed("a-rather-longer-name-8-repartition")).peek(_, Named("totals9")), Named("a10"));
};
#[optimize(merge_repartition_topics)]
const P295: Description = {
    let v4 = table("in1", Consumed("by-user2")).filter_not(_, Materialized()).filter(_, Named("by-user3")).map_values(_).filter_not(_);
    let v4 = stream("t-5", Consumed("a6"));
    let v10 = v4.merge(stream(Pattern("logs7-.*"), Consumed("totals8")).map_values(_), Named("totals9"));
};
const P306: Description = {
    stream("Users_1", Consumed("AaBBAaAaAaAaAaAaAaAaAa")).left_join(global_table("orders.v3", Materialized("AaAaBBAaAaAaAaAaAaAaAaq")), _, _).to("out2", Produced("p.q5"));
};
const P311: Description = {
    let v5 = stream("orders.v1", Consumed()).flat_map_values(_).peek(_, Named("a2")).group_by_key(Grouped("a4-repartition"));
    let v8 = v5.count(Named("-6"), Materialized("Z7"));
    let v9 = v5.windowed_by(SlidingWindows("1d")).emit_strategy(OnWindowUpdate);
};
#[application_id = "app"]
#[optimize(reuse_ktable_source_topics)]
const P330: Description = {
    stream("in1");
    let v9 = table("orders.v2", Consumed("KSTREAM-AGGREGATE-STATE-STORE-0000000003"), Materialized().retention("30d")).suppress(Suppressed().until_time_limit("5m")).filter(_, Named("by-user4")).group_by(_).reduce(_, _, Named("Orders6-repartition"), Materialized("KSTREAM-SOURCE-0000000507").caching(false)).filter_not(_, Materialized("COGROUPKSTREAM-AGGREGATE-STATE-STORE-0000000008").versioned("1h").caching(true), Named());
};
const P357: Description = {
    let v5 = stream("t-1").map_values(_, Named("-2")).join(table("Users_3"), _, Joined("Z4"));
    v5.print();
};
#[optimize(merge_repartition_topics, reuse_ktable_source_topics)]
const P415: Description = {
    let v5 = table("in1", Materialized("Z3"), Consumed("by-user2")).group_by(_, Grouped("a4"));
    let v17 = key_value_store("a16");
    let v19 = v5.aggregate(_, _, _, Materialized("07"), Named("p.q6")).left_join(table("orders.v8", Consumed("p.q9"), Materialized("Z10")), _, _, TableJoined("p.q11"), Materialized("a12")).filter(_, Named("by-user14-repartition")).filter_not(_, Named("a15")).transform_values(_, [v17], Materialized("-18"));
    stream(Pattern("logs20-(eu|us)"), Consumed("KSTREAM-X-000000021")).map(_, Named("totals22")).to("out3", Produced("Z23"));
};
const P440: Description = {
    let v5 = stream("t-1", Consumed("a2")).group_by(_).windowed_by(SessionWindows("500ms")).emit_strategy(OnWindowClose).count(Materialized("a3").in_memory().retention("30d")).filter(_, Named("a4"));
};
#[optimize]
const P448: Description = {
    let v4 = session_store("x_y3", "7d");
    let v6 = key_value_store("by-user5");
    let v7 = stream("Users_1").filter_not(_).select_key(_).process_values(_, [v4, v6], Named("by-user2"));
};
const P479: Description = {
    let v9 = stream(["t-1", "t-2"], Consumed("totals3")).join(global_table("in4", Materialized("KSTREAM-AGGREGATE-0000000506"), Consumed("a-rather-longer-name-5")), _, _, Named("a7")).group_by_key(Grouped("Z8")).windowed_by(SlidingWindows("1d"));
    let v12 = v9.reduce(_, Materialized("011"), Named("a-rather-longer-name-10"));
    let v16 = v9.count(Materialized("KTABLE-SOURCE-0000000015"), Named("totals14-repartition"));
};
#[optimize(single_store_self_join, merge_repartition_topics)]
const P495: Description = {
    let v2 = table("in1", Materialized());
    let v5 = v2.map_values(_).join(v2.left_join(v2, _, _, TableJoined(), Materialized("Z4-repartition").versioned("7d").caching(false)), _, Materialized().caching(false));
};
const P519: Description = {
    let v5 = stream("in1").group_by_key(Grouped("x_y2")).windowed_by(TimeWindows("30s")).reduce(_, Named("-3"), Materialized("p.q4"));
    v5.filter_not(_, Named("06")).filter_not(_, Materialized("by-user7")).left_join(v5, _, Materialized("totals8"));
};
#[optimize(single_store_self_join, reuse_ktable_source_topics)]
const P538: Description = {
    table("Users_1", Materialized().retention("30d").caching(false), Consumed("KSTREAM-X-000000002")).left_join(table("in3", Materialized("a5").logging(false), Consumed("Orders4")), _, Named()).filter(_);
};
#[application_id = "app"]
#[optimize(single_store_self_join, merge_repartition_topics, reuse_ktable_source_topics)]
const P541: Description = {
    let v6 = window_store("05", "1d", "7d");
    let v8 = key_value_store("KSTREAM-REDUCE-STATE-STORE-0000000507");
    let v11 = table("in1", Consumed("Orders2"), Materialized("totals4-repartition").in_memory()).transform_values(_, [v6, v8], Named("09"), Materialized("a-rather-longer-name-10").caching(false).in_memory());
    let v16 = v11.group_by(_, Grouped("012")).reduce(_, _, Materialized("p.q14-repartition").versioned("7d").logging(true).caching(false), Named("-15"));
};
#[application_id = "app"]
#[optimize]
const P573: Description = {
    let v2 = stream("in1", Consumed()).filter(_, Named()).select_key(_);
    v2.left_join(v2, _, JoinWindows("30s"));
};
const P608: Description = {
    let [b11, b12] = stream("orders.v1", Consumed("by-user2")).merge(stream("in3", Consumed("by-user4")).group_by(_, Grouped("a5")).windowed_by(TimeWindows("1d")).emit_strategy(OnWindowClose).reduce(_, Named()).to_stream(Named("p.q6")), Named("-7")).split(Named("by-user8")).branch(_, Branched("totals9")).default_branch(Branched("a10"));
    let v13 = b11.map_values(_);
    v13.group_by_key().reduce(_, Materialized("a14").versioned("7d"));
    v13.to("out3");
    v13.flat_map(_);
    v13.print();
    v13.to(_);
    v13.map(_);
    v13.group_by_key().reduce(_, Named("a-rather-longer-name-15"), Materialized().logging(false));
    v13.group_by(_).aggregate(_, _, Materialized());
    v13.merge(stream("in3"), Named("016"));
    v13.to(_, Produced("x_y17"));
    v13.group_by_key(Grouped("Z18"));
    let v26 = b12.group_by(_, Grouped("a19")).reduce(_, Materialized("totals21").retention("30d"), Named("a20")).map_values(_).to_stream(_, Named("022")).group_by_key(Grouped("Z23")).aggregate(_, _, Materialized("a24").versioned("7d"), Named("x_y25"));
};
const P632: Description = {
    stream("in1").join(table("orders.v2"), _, Joined("KSTREAM-MAP-0000000003")).map(_).process(_, Named("Z4")).to(_);
    stream("in5", Consumed("p.q7-repartition"));
};
#[optimize(single_store_self_join)]
const P657: Description = {
    let v11 = stream(["in1", "t-2", "in3", "in4", "in5", "t-6", "in7"], Consumed("08")).group_by_key(Grouped("09")).reduce(_, Named("KSTREAM-FILTER-0000000510"), Materialized("09"));
    let v19 = v11.map_values(_, Named("KSTREAM-REDUCE-STATE-STORE-0000000512"), Materialized("013")).outer_join(v11.to_stream(Named("p.q14")).to_table(Materialized("x_y16"), Named("KTABLE-SOURCE-0000000015")), _, Materialized("Orders18"), Named("KSTREAM-AGGREGATE-0000000017"));
    let v26 = key_value_store("p.q25");
    let v28 = window_store("Z27", "500ms", "7d");
    let v30 = key_value_store("p.q29");
    let v32 = table("orders.v20", Materialized("Orders22"), Consumed("x_y21")).to_stream(Named("x_y23")).process(_, [v26, v28, v30], Named("-24")).process_values(_, [v26, v28], Named("x_y31"));
};
#[optimize(reuse_ktable_source_topics, merge_repartition_topics, single_store_self_join)]
const P658: Description = {
    table("t-1", Consumed("p.q2"), Materialized().retention("30d")).filter(_, Materialized("a-rather-longer-name-3").versioned("7d").logging(false).caching(true), Named("x_y4")).to_stream(Named("Orders5")).join(stream("t-6", Consumed("by-user7")), _, JoinWindows("1ms").before("5m"), StreamJoined().logging(false).store_name("x_y8")).flat_map(_);
};
#[optimize(merge_repartition_topics, single_store_self_join, reuse_ktable_source_topics)]
const P686: Description = {
    let [b2, b3] = stream(Pattern("logs1")).map(_).split().branch(_).branch(_).no_default_branch();
};
const P704: Description = {
    stream("t-1");
    stream(["orders.v2", "t-3", "in4", "orders.v5", "t-6"]).filter(_, Named("BBBBBBAaAaAaAaAaAaAaAa1")).foreach(_);
};
const P716: Description = {
    let v11 = key_value_store("Z10");
    stream(Pattern("logs1_[a-z]{2,}"), Consumed("Z2")).map_values(_).left_join(stream(["in3"], Consumed("by-user4")).map(_, Named("Z5")), _, JoinWindows("1ms").before("500ms"), StreamJoined("p.q7").store_name("x_y6")).filter(_, Named("Orders8")).process_values(_, [v11], Named("by-user9")).print(Printed("p.q12"));
    let v22 = stream(["in3"]).to_table(Materialized("a13").versioned("7d"), Named("a14")).map_values(_, Materialized("totals15").versioned("7d").logging(false), Named("016")).left_join(table("Users_17", Consumed("a18"), Materialized().caching(false).retention("30d")), _, Named("019"), Materialized("by-user20").retention("30d").in_memory()).to_stream(_, Named("p.q21"));
    v22.merge(v22.select_key(_, Named("Z23")), Named("totals24"));
    stream(Pattern("logs1_[a-z]{2,}")).peek(_, Named("-25")).peek(_, Named("x_y26")).print(Printed("027"));
};
#[optimize(single_store_self_join, reuse_ktable_source_topics)]
const P725: Description = {
    let v12 = key_value_store("x_y11");
    let v14 = window_store("Z13", "1d", "7d");
    let v16 = stream(Pattern("logs1_[a-z]{2,}"), Consumed("02")).join(table("in3", Consumed("Z4"), Materialized("p.q5")), _, Joined("Z6")).peek(_, Named("a7")).peek(_, Named("KSTREAM-SOURCE-0000000508")).process(_, [v12, v14], Named("by-user10-repartition")).filter_not(_, Named("KSTREAM-X-000000015"));
};
#[optimize]
const P727: Description = {
    let v9 = table("t-1", Consumed("x_y2"), Materialized("totals3").logging(false)).join(table("t-4", Consumed("a5"), Materialized("-6").logging(false).caching(false)), _, _, TableJoined("a7"), Materialized("x_y8").in_memory().retention("30d").logging(false));
    let v11 = v9.to_stream(Named("by-user10"));
};
const P748: Description = {
    let v5 = table("t-1", Consumed("KSTREAM-SINK-0000000502")).to_stream(_, Named("KSTREAM-SINK-0000000503")).select_key(_, Named("a4")).filter(_);
};
#[optimize(single_store_self_join)]
const P757: Description = {
    global_store("Orders1", "in2", _);
    let v10 = stream("orders.v3").left_join(table("t-4", Materialized().in_memory()).filter_not(_, Materialized("Z6-repartition").versioned("7d")).outer_join(table("in7", Consumed(), Materialized().in_memory().logging(false).caching(false)).to_stream().to_table(Materialized().retention("30d").logging(true).in_memory()), _, Materialized().in_memory()), _).join(table("t-8", Materialized("Z9").versioned("7d").logging(false).caching(false)), _, Joined().grace("7d")).repartition();
    v10.process(_).map_values(_).flat_map(_, Named()).map_values(_);
};
#[optimize(single_store_self_join)]
const P798: Description = {
    stream(["in1", "orders.v2"], Consumed("by-user3")).left_join(table("t-4", Consumed("totals5")), _, Joined("a-rather-longer-name-6")).print(Printed("Orders7"));
};
const P802: Description = {
    stream(["orders.v1", "in2"], Consumed("Orders3")).filter(_, Named("-4")).join(table("in5", Materialized("totals8").retention("30d"), Consumed("Orders7-repartition")), _, Joined("totals9")).filter_not(_, Named("-10"));
};
const P819: Description = {
    let v7 = global_table("orders.v4", Consumed("a5"), Materialized("x_y6").in_memory().retention("30d"));
    let v9 = stream("t-1", Consumed("Z3-repartition")).join(v7, _, _, Named("x_y8"));
    v9.to("out0");
    v9.to("out3");
    v9.merge(v9.map_values(_), Named("totals10"));
    v9.repartition();
    v9.flat_map_values(_, Named("Orders11"));
    v9.flat_map_values(_, Named("totals12"));
    v9.flat_map_values(_, Named());
    v9.peek(_, Named("013"));
    v9.to_table();
    v9.group_by_key(Grouped("-14")).aggregate(_, _, Materialized().in_memory(), Named("Orders16-repartition"));
    v9.filter(_);
    v9.foreach(_, Named("Orders17"));
    v9.left_join(v9.merge(v9.group_by_key().cogroup(_).cogroup(stream("t-18", Consumed("KSTREAM-SOURCE-0000000519")).group_by_key(Grouped("Orders21-repartition")), _).cogroup(stream("t-18", Consumed("p.q22")).group_by(_, Grouped("p.q24-repartition")), _).aggregate(_, Materialized("a27-repartition"), Named("p.q25")).to_stream(), Named("by-user29-Buffer")), _, JoinWindows("30s").after("1d"), StreamJoined().store_name("a30"));
};
#[optimize(merge_repartition_topics, reuse_ktable_source_topics, single_store_self_join)]
const P820: Description = {
    let v8 = stream("in1", Consumed("a2")).group_by_key(Grouped("Orders3")).count(Named("totals4"), Materialized("Z5").caching(false).logging(false)).filter_not(_, Named("by-user7"), Materialized("by-user6").versioned("7d").logging(false).retention("7d"));
    stream(["t-9", "orders.v10"], Consumed("totals11")).group_by_key(Grouped("by-user12")).reduce(_, Named("Z13"), Materialized("by-user7-left").versioned("7d").logging(false).caching(true));
};
#[optimize(reuse_ktable_source_topics)]
const P880: Description = {
    let v12 = stream("orders.v1", Consumed("Z2")).left_join(stream("in3", Consumed("a-rather-longer-name-4")).join(stream("in5", Consumed("06")).group_by_key(Grouped("p.q7")).windowed_by(SlidingWindows("1h")).emit_strategy(OnWindowUpdate).emit_strategy(OnWindowUpdate).reduce(_).to_stream(Named("a8")), _, JoinWindows("1d"), StreamJoined("-10").store_name("Orders9")), _, JoinWindows("1d"), StreamJoined().store_name("Z11"));
};
#[application_id = "app"]
const P905: Description = {
    let v9 = stream("in1", Consumed()).flat_map_values(_, Named("by-user2")).filter(_, Named("03")).select_key(_, Named("a4")).merge(stream("in5", Consumed("Orders6")), Named("a-rather-longer-name-7")).map(_, Named("a8"));
    v9.to(_, Produced("a-rather-longer-name-10"));
    let v13 = v9.peek(_, Named("011")).select_key(_, Named("x_y12"));
};
#[optimize]
const P921: Description = {
    let v5 = stream("Users_1", Consumed("KTABLE-SOURCE-0000000502")).filter_not(_, Named("-3")).flat_map(_, Named("p.q4"));
    v5.to_table(Named("a6"), Materialized("-7"));
    let v18 = v5.left_join(table("in8", Materialized("by-user10"), Consumed("-9")), _, Joined("x_y11")).left_join(table("in12", Consumed("p.q13"), Materialized("Orders14")).filter(_, Named("Z15"), Materialized("by-user16")), _, Joined("017"));
    v18.flat_map_values(_, Named("019"));
    v18.repartition(Repartitioned("Orders20"));
    v18.filter(_, Named("a-rather-longer-name-21"));
    v18.left_join(table("in22", Materialized("p.q24"), Consumed("a23")), _, Joined("by-user25"));
    v18.group_by_key(Grouped("by-user26")).windowed_by(SlidingWindows("7d")).reduce(_, Materialized("by-user28"), Named("-27"));
    v18.peek(_, Named("p.q29"));
    v18.filter_not(_, Named("-30"));
    v18.foreach(_, Named("a-rather-longer-name-31"));
    v18.left_join(table("t-32", Consumed("Orders33"), Materialized("a-rather-longer-name-34")), _, Joined("-35"));
    v18.to("out3", Produced("by-user36"));
    v18.to("out2", Produced("by-user37"));
    v18.join(table("Users_38", Consumed("p.q39"), Materialized("totals40")).map_values(_, Materialized("042"), Named("totals41")), _, Joined("by-user43"));
    v18.to_table(Named("x_y44"), Materialized("Z46-merge"));
    v18.to("out2", Produced("p.q47"));
    v18.to_table(Materialized("a49"), Named("Z48"));
    v18.foreach(_, Named("a50"));
    v18.outer_join(v18, _, JoinWindows("60000ms"), StreamJoined("052").store_name("-51"));
    v18.left_join(global_table("Users_53", Materialized("a-rather-longer-name-55"), Consumed("Orders54")), _, _, Named("Orders56"));
    v18.repartition(Repartitioned("x_y57"));
    v18.to("out3", Produced("by-user58"));
    let v18 = table("in59", Consumed("-60"), Materialized("a61")).filter(_, Materialized("Orders63"), Named("by-user62")).map_values(_, Named("a-rather-longer-name-64")).join(table("orders.v65", Materialized("by-user67"), Consumed("KTABLE-AGGREGATE-STATE-STORE-0000000566")).to_stream(Named("KSTREAM-AGGREGATE-STATE-STORE-0000000568")).to_table(Materialized("totals70"), Named("by-user69")), _, Materialized("072"), Named("a71")).left_join(table("in73", Consumed("Orders74"), Materialized("x_y75")).left_join(table("orders.v76", Consumed("077"), Materialized("-78")), _, Named("KSTREAM-FILTER-0000000079"), Materialized("080")), _, _, Materialized("p.q82"), TableJoined("by-user81"));
    let v87 = table("orders.v83", Materialized("085"), Consumed("a84")).suppress(Suppressed("x_y86").until_time_limit("7d"));
    let v98 = v87.left_join(v87, _, Named("x_y88"), Materialized("Z89")).group_by(_, Grouped("090")).reduce(_, _, Materialized("by-user92"), Named("by-user91")).join(v18, _, Materialized("Z94"), Named("x_y93")).left_join(v18, _, Named("by-user95"), Materialized("Orders97-changelog"));
    v98.outer_join(v18, _, Named("by-user99"), Materialized("a-rather-longer-name-100")).join(v18.suppress(Suppressed("Z102-repartition").until_time_limit("7d")).outer_join(v98.filter_not(_, Materialized("Orders104"), Named("p.q103")), _, Named("Orders105"), Materialized("a-rather-longer-name-106")), _, Materialized("KSTREAM-KEY-SELECT-0000000108"), Named("x_y107")).filter(_, Materialized("-110"), Named("p.q109")).to_stream(_, Named("KTABLE-AGGREGATE-STATE-STORE-0000000111")).print(Printed("a-rather-longer-name-112"));
    let v123 = stream("Users_113", Consumed("x_y114")).join(v98.filter_not(_, Named("0115"), Materialized("-116")), _, Joined("-117")).group_by_key(Grouped("KSTREAM-0000000118")).count(Named("-119"), Materialized("by-user120")).filter_not(_, Materialized("p.q122"), Named("x_y121"));
    let v132 = stream("Users_1", Consumed("-124")).map(_, Named("by-user125")).merge(v5.group_by(_, Grouped("0126")).count(Named("p.q127"), Materialized("a128")).to_stream(Named("x_y129")).map(_, Named("by-user130")), Named("0131"));
    v132.to_table(Named("by-user133"), Materialized("Orders134"));
    let v137 = stream("Users_135", Consumed("Orders136"));
};
#[optimize(merge_repartition_topics)]
const P939: Description = {
    let v3 = key_value_store("AaBBAaAaAaAaAaAaAaAaAa");
    let v4 = stream("in1").process_values(_, [v3]);
    v4.to_table(Materialized().logging(false).retention("30d"), Named("KSTREAM-AGGREGATE-STATE-STORE-0000000005"));
    v4.select_key(_);
    v4.to("out0", Produced("AaBBBBAaAaAaAaAaAaAaAaq"));
    v4.process_values(_, [v3]);
    v4.foreach(_, Named("BBBBBBAaAaAaAaAaAaAaAa1"));
    v4.flat_map(_);
    v4.to("out0", Produced("Orders8"));
    v4.flat_map(_, Named());
    let v12 = global_table("orders.v9", Consumed("KSTREAM-AGGREGATE-STATE-STORE-0000000010"), Materialized("BBBBAaBBAaAaAaAaAaAaAaq").caching(true).in_memory());
    v4.join(v12, _, _);
    v4.left_join(table("Users_13", Materialized("AaBBBBBBAaAaAaAaAaAaAaq").logging(true).in_memory()), _, Joined("BBBBBBBBAaAaAaAaAaAaAa"));
    v4.process_values(_, [v3], Named("017-repartition"));
    v4.join(table("t-18", Consumed("BBBBAaAaBBAaAaAaAaAaAaq"), Materialized().retention("30d")), _, Joined("AaAaBBAaBBAaAaAaAaAaAa"));
    v4.left_join(v12, _, _, Named("a21"));
    v4.join(table("in22", Materialized("BBBBBBAaBBAaAaAaAaAaAaq").versioned("7d").logging(true)).to_stream(_, Named("AaAaAaBBBBAaAaAaAaAaAaq")).to_table(Materialized("BBAaAaBBBBAaAaAaAaAaAa").versioned("1h").caching(false)), _, Joined("AaBBAaBBBBAaAaAaAaAaAaq"));
    v4.group_by_key(Grouped("BBBBAaBBBBAaAaAaAaAaAa1")).windowed_by(SlidingWindows("7d")).emit_strategy(OnWindowClose);
    v4.join(v12, _, _);
    v4.to("in1");
    v4.filter_not(_);
    v4.to("out2");
    v4.print(Printed("028"));
};
#[optimize]
const P995: Description = {
    let v3 = stream("t-1").join(table("in2"), _);
    v3.repartition();
    v3.map_values(_);
    v3.to(_, Produced());
    v3.map_values(_, Named());
    v3.flat_map_values(_, Named());
    v3.repartition();
    v3.to_table(Named());
    v3.to("out2");
    v3.filter_not(_, Named());
};
const P1030: Description = {
    let v13 = global_table("in10", Materialized("012").in_memory(), Consumed("totals11"));
    let v13 = table("orders.v1", Consumed("a2"), Materialized("x_y4-repartition").in_memory()).to_stream(Named("KTABLE-AGGREGATE-STATE-STORE-0000000005")).join(table("orders.v6", Consumed("Z7"), Materialized("totals8").caching(true).retention("30d")), _, Joined("totals9")).join(v13, _, _, Named("totals15-repartition"));
    let v28 = v13.outer_join(v13.join(global_table("Users_16", Materialized("a19").logging(false).in_memory().retention("30d"), Consumed("x_y18-repartition")), _, _, Named("x_y20")).map_values(_, Named("p.q21")), _, JoinWindows("60000ms").grace("0s"), StreamJoined("p.q23").store_name("-22")).filter_not(_, Named("Orders25-repartition")).to_table(Materialized("027").logging(false), Named("a26"));
    let v32 = stream("Users_29", Consumed("Orders31-repartition"));
    let v48 = table("in33", Consumed("p.q35-repartition"), Materialized("p.q36")).to_stream(Named("-37")).join(v28.to_stream(_, Named("x_y39-repartition")).to_table(Materialized("by-user41").logging(false).retention("30d").in_memory(), Named("p.q40")), _, Joined("043-repartition")).to_table(Named("p.q44"), Materialized("046-changelog").in_memory().retention("30d")).group_by(_, Grouped("-47"));
    let v51 = v48.count(Materialized("-50").in_memory().caching(false), Named("049"));
    let v55 = v48.reduce(_, _, Materialized("Z54").retention("30d").caching(false).logging(false), Named("Z53-Buffer"));
    let v58 = v48.reduce(_, _, Materialized("-57").caching(true), Named("KSTREAM-KEY-SELECT-0000000056"));
};
#[optimize]
const P1032: Description = {
    let v6 = stream("t-1", Consumed("p.q2")).select_key(_, Named("p.q3")).merge(stream("Users_4").map(_, Named("a-rather-longer-name-5")), Named());
    v6.group_by_key(Grouped("-7")).aggregate(_, _, Materialized("by-user9"), Named("08"));
    v6.filter_not(_, Named("-10")).join(v6.merge(v6, Named("x_y11")), _, JoinWindows("30s"), StreamJoined("p.q13").store_name("a-rather-longer-name-12"));
    v6.filter(_, Named("014")).to_table(Materialized("-16"), Named("x_y15"));
};
const P1054: Description = {
    let v3 = stream("in1").to_table(Materialized("KSTREAM-SINK-0000000502")).filter(_);
};
#[optimize(merge_repartition_topics)]
const P1063: Description = {
    let v4 = stream(Pattern("logs1-(eu|us)"), Consumed("Z2")).select_key(_, Named("-3"));
    v4.group_by_key(Grouped("totals5")).reduce(_, Named("-6"), Materialized("07"));
    v4.group_by_key(Grouped("x_y8")).count(Named("x_y9"), Materialized("a10"));
    v4.filter_not(_, Named("a11")).group_by_key(Grouped("-12")).aggregate(_, _, Materialized("014"), Named("a13"));
    let v18 = v4.group_by_key(Grouped("-15")).windowed_by(SlidingWindows("1d")).aggregate(_, _, Materialized("x_y17"), Named("totals16"));
    let v28 = v4.group_by_key(Grouped("p.q19")).count(Materialized("-21"), Named("020")).left_join(v18.suppress(Suppressed("p.q22").until_time_limit("5m")), _, Named("by-user23"), Materialized("a24")).group_by(_, Grouped("Orders25")).aggregate(_, _, _, Materialized("Orders27"), Named("totals26"));
    let v32 = v28.suppress(Suppressed("029").until_time_limit("500ms")).outer_join(v18.suppress(Suppressed("Orders30").until_window_closes()), _, Named("by-user31"));
};
const P1099: Description = {
    let v5 = table("in1", Consumed("-2"), Materialized("KSTREAM-0000000003").logging(false)).to_stream(Named("by-user4"));
    v5.map(_, Named("by-user6")).filter_not(_, Named("KSTREAM-FILTER-0000000007")).process(_, Named("KSTREAM-MAP-0000000008")).print();
};
#[optimize(reuse_ktable_source_topics)]
const P1147: Description = {
    stream("in1", Consumed("p.q3-repartition")).flat_map_values(_, Named("KSTREAM-FILTER-0000000004")).group_by(_, Grouped("Z6-repartition")).windowed_by(SessionWindows("5m"));
};
#[application_id = "app"]
const P1150: Description = {
    let v3 = session_store("AaBBAaAaAaAaAaAaAaAaAaq", "7d");
    stream("in1").process_values(_, [v3]).flat_map_values(_).left_join(table("orders.v4").map_values(_, Materialized()), _, Joined());
};
const P1169: Description = {
    let [b4, b5, b6] = stream(Pattern("logs1\\.\\d+")).filter_not(_, Named("p.q2")).split(Named()).branch(_).branch(_, Branched("Orders3")).default_branch(Branched());
};
#[optimize(single_store_self_join, reuse_ktable_source_topics)]
const P1190: Description = {
    let v3 = stream("t-1").merge(stream("t-1")).group_by_key(Grouped("Z2"));
    let v5 = v3.cogroup(_).windowed_by(SessionWindows("60000ms")).aggregate(_, _, Named("by-user4"));
    let v6 = v3.aggregate(_, _);
    let v7 = v3.cogroup(_).cogroup(v3, _).cogroup(v3, _).cogroup(v3, _);
    let v13 = v5.map_values(_, Named("by-user8")).filter_not(_, Materialized("a10").retention("30d"), Named("Z9")).map_values(_, Materialized("Z12").in_memory(), Named("a11")).map_values(_, Materialized().in_memory());
};
#[optimize(merge_repartition_topics)]
const P1210: Description = {
    let v11 = stream(["orders.v1", "Users_2", "Users_3", "in4", "Users_5", "in6", "in7", "Users_8", "t-9"], Consumed("a10"));
};
#[optimize(merge_repartition_topics, single_store_self_join)]
const P1213: Description = {
    let v6 = stream("Users_1", Consumed("a-rather-longer-name-3-repartition")).select_key(_, Named("KSTREAM-FILTER-0000000004")).group_by(_, Grouped("a5"));
    let v9 = v6.cogroup(_).cogroup(v6, _).aggregate(_, Materialized("-8").logging(false).in_memory(), Named("by-user7"));
    let v13 = v6.count(Named("totals10"), Materialized("-12-repartition").retention("30d"));
    let v18 = v6.windowed_by(SlidingWindows("7d").grace("7d")).aggregate(_, _, Materialized("p.q15").caching(false).retention("30d"), Named("by-user14")).to_stream(Named("a-rather-longer-name-16")).flat_map_values(_, Named("x_y17"));
    let v19 = v18;
    v19.map_values(_, Named("Orders20")).group_by_key(Grouped("Z22-sink")).windowed_by(TimeWindows("1h").advance("60000ms")).emit_strategy(OnWindowClose).count(Materialized("a-rather-longer-name-24").logging(false).in_memory(), Named("Z23"));
    v19.peek(_, Named("p.q25")).outer_join(v19, _, JoinWindows("5m").after("7d").before("1d"), StreamJoined("Z27").store_name("KTABLE-AGGREGATE-STATE-STORE-0000000026"));
    v18.to("out1", Produced("-28"));
    v18.map_values(_, Named("a-rather-longer-name-29")).foreach(_, Named("a30"));
    v18.repartition(Repartitioned("-32-repartition"));
    v13.to_stream(Named("-33")).group_by(_, Grouped("a34")).aggregate(_, _, Materialized("x_y36").retention("30d").in_memory(), Named("035"));
    let v39 = v13.filter(_, Materialized("Z38").caching(false).in_memory(), Named("Orders37"));
    v19.map(_, Named("totals40")).peek(_, Named("KSTREAM-X-00000000041")).filter(_, Named("Orders42")).map(_, Named("by-user43"));
};
#[application_id = "app"]
const P1236: Description = {
    stream("in1", Consumed("KSTREAM-AGGREGATE-STATE-STORE-0000000002")).outer_join(stream("Users_3"), _, JoinWindows("1ms"), StreamJoined("a4"));
    let [b9] = stream("in5", Consumed("totals7-sink")).split(Named()).branch(_, Branched("08")).no_default_branch();
    let v13 = table("orders.v10", Consumed("Z11")).map_values(_, Named("Orders12"));
    v13.left_join(v13.join(v13, _, Materialized().caching(false), Named("COGROUPKSTREAM-AGGREGATE-STATE-STORE-0000000014")).filter_not(_, Materialized("x_y16"), Named("totals15")), _, Materialized("017"));
    v13.to_stream();
    v13.outer_join(v13.suppress(Suppressed().until_time_limit("1ms")), _);
    v13.to_stream();
    v13.map_values(_, Named("KSTREAM-X-000000018"));
};
const P1240: Description = {
    let v2 = stream("t-1");
    v2.to("out0");
    v2.map_values(_, Named("BBBBAaAaAaAaAaAaAaAaAa"));
    v2.peek(_, Named("AaAaBBAaAaAaAaAaAaAaAa1"));
    v2.filter_not(_, Named("BBAaBBAaAaAaAaAaAaAaAa"));
    v2.map_values(_, Named("AaBBBBAaAaAaAaAaAaAaAaq"));
    v2.filter(_);
    v2.to("out0");
    v2.flat_map_values(_, Named("BBBBBBAaAaAaAaAaAaAaAa1"));
    v2.to("out0", Produced("AaAaAaBBAaAaAaAaAaAaAa"));
    v2.filter_not(_, Named("BBAaAaBBAaAaAaAaAaAaAa"));
    v2.peek(_, Named());
    v2.peek(_, Named("AaBBAaBBAaAaAaAaAaAaAa1"));
    v2.flat_map_values(_, Named("BBBBAaBBAaAaAaAaAaAaAa1"));
    v2.peek(_);
    v2.peek(_, Named("AaAaBBBBAaAaAaAaAaAaAa1"));
    v2.peek(_, Named("BBAaBBBBAaAaAaAaAaAaAa"));
    v2.process_values(_);
    v2.map_values(_);
    v2.to("out3");
    v2.map_values(_, Named("AaBBBBBBAaAaAaAaAaAaAa"));
    v2.flat_map_values(_);
    v2.map_values(_);
    v2.flat_map_values(_, Named("BBBBBBBBAaAaAaAaAaAaAa"));
    v2.filter(_);
    v2.to("t-1");
    v2.flat_map_values(_);
    v2.filter(_, Named("AaAaAaAaBBAaAaAaAaAaAa1"));
    v2.to("out0", Produced("BBAaAaAaBBAaAaAaAaAaAa"));
    v2.to("out1", Produced("AaBBAaAaBBAaAaAaAaAaAa"));
    v2.to("out0");
    v2.filter_not(_, Named("BBBBAaAaBBAaAaAaAaAaAa"));
    v2.map_values(_);
    v2.to("out0");
    v2.peek(_);
    v2.filter_not(_);
    v2.filter(_);
    v2.to("out1", Produced());
    v2.to("out0");
    v2.filter_not(_);
    v2.filter_not(_, Named("AaAaBBAaBBAaAaAaAaAaAa1"));
    v2.map_values(_);
    v2.filter(_, Named());
    v2.flat_map_values(_);
    v2.filter_not(_, Named("BBAaBBAaBBAaAaAaAaAaAa"));
    v2.map_values(_, Named());
    v2.peek(_);
    v2.filter_not(_, Named());
    v2.peek(_);
    v2.to("out0", Produced("AaBBBBAaBBAaAaAaAaAaAa1"));
    v2.filter_not(_, Named("BBBBBBAaBBAaAaAaAaAaAa"));
    v2.filter(_);
    v2.map_values(_);
    v2.print();
    v2.peek(_);
    v2.peek(_, Named("AaAaAaBBBBAaAaAaAaAaAa"));
    v2.filter_not(_);
    stream("in25", Consumed("AaBBAaBBBBAaAaAaAaAaAa")).left_join(table("t-27", Materialized("AaAaBBBBBBAaAaAaAaAaAa").logging(true)).group_by(_, Grouped()).reduce(_, _, Named("BBAaBBBBBBAaAaAaAaAaAa1")), _).to("out2", Produced("AaBBBBBBBBAaAaAaAaAaAa"));
};
#[optimize]
const P1241: Description = {
    let v8 = stream("Users_1", Consumed("totals2")).group_by_key(Grouped("Z3")).aggregate(_, _, Named("x_y4"), Materialized("Orders5").caching(false).retention("30d").in_memory()).to_stream(Named("Z6")).flat_map(_, Named("07"));
    v8.flat_map_values(_, Named("09")).to_table(Named("by-user10"), Materialized("a11"));
    v8.merge(v8, Named("Orders12")).map(_, Named("p.q13")).to("out1", Produced("-14"));
};
const P1258: Description = {
    let v3 = stream("in1", Consumed("02"));
    let v4 = v3.peek(_);
    v3.to("in1", Produced("Z5"));
    let v6 = v4.flat_map_values(_, Named());
    v6.to("out1");
    v3.to("out1", Produced("by-user7"));
    let v8 = v3.filter_not(_);
    let v10 = v3.filter_not(_, Named("x_y9"));
    let v12 = v6.map_values(_, Named("Orders11"));
    let v14 = v8.filter(_, Named("x_y13"));
    let v16 = v8.filter_not(_, Named("a15"));
    v4.print(Printed("017"));
    let v19 = v16.filter_not(_, Named("Z18"));
    let v21 = v3.flat_map_values(_, Named("totals20"));
    let v22 = v8.map_values(_);
    v19.print();
    let v23 = v6.filter_not(_);
    let v25 = v23.flat_map_values(_, Named("totals24"));
    let v26 = v4.map_values(_);
    let v28 = v23.map_values(_, Named("by-user27"));
    v25.to("out2");
    let v29 = v12.map_values(_);
    let v31 = key_value_store("Z30");
    let v32 = v8.process_values(_, [v31]);
    v22.to("out2");
    let v33 = v29.peek(_, Named());
    let v35 = v4.flat_map_values(_, Named("x_y34"));
    let v36 = v26.flat_map_values(_);
    let v37 = v36.flat_map_values(_);
    let v39 = v36.map_values(_, Named("Z38"));
    v37.merge(v23);
};
#[optimize(single_store_self_join, merge_repartition_topics)]
const P1270: Description = {
    let v4 = stream("t-1").to_table(Materialized("a2").caching(false)).map_values(_, Named("Z3"), Materialized().logging(false));
    stream("orders.v5").join(v4.to_stream().to_table(Materialized("Orders7-repartition").versioned("7d").logging(false), Named("a-rather-longer-name-8")), _, Joined().grace("60000ms")).flat_map_values(_).repartition(Repartitioned("a9").partitions(4)).foreach(_, Named("Z10"));
};
const P1273: Description = {
    let v15 = stream("in1", Consumed("by-user3-left")).group_by_key(Grouped("x_y4")).aggregate(_, _, Named("x_y5"), Materialized("07-repartition").caching(true).retention("30d")).left_join(table("Users_8", Materialized("KSTREAM-AGGREGATE-STATE-STORE-0000000509").caching(false)).filter(_, Named("a-rather-longer-name-11-left")), _, Named("p.q13"), Materialized("KSTREAM-AGGREGATE-0000000512").versioned("7d")).to_stream(_, Named("a-rather-longer-name-14"));
};
const P1291: Description = {
    let v6 = table("orders.v1", Materialized("AaBBAaAaAaAaAaAaAaAaAa").versioned("7d")).to_stream().left_join(table("t-3", Materialized().retention("30d")).transform_values(_, Materialized().in_memory()), _).merge(stream(Pattern("logs4\\.\\d+"))).left_join(table("in5", Materialized().in_memory().logging(false)), _);
};
#[application_id = "app"]
#[optimize(merge_repartition_topics, reuse_ktable_source_topics)]
const P1307: Description = {
    global_store("01", "in2", _);
    let [b6, b7] = stream(["orders.v3"], Consumed("by-user4")).select_key(_, Named()).split(Named("Orders5")).branch(_).branch(_).no_default_branch();
};
#[optimize]
const P1317: Description = {
    stream("orders.v1", Consumed("Z2")).select_key(_, Named("x_y3")).to_table(Materialized().retention("30d")).filter(_, Materialized("p.q4").versioned("7d")).filter(_, Named()).left_join(table("t-5", Consumed("Z7"), Materialized("by-user6").versioned("7d")), _, Materialized().retention("30d"), Named());
    let v10 = stream(["in8", "Users_9"]);
};
const P1332: Description = {
    stream("t-1", Consumed("by-user2")).left_join(global_table("in3", Materialized("a5-repartition").in_memory()), _, _, Named("06")).filter(_, Named("by-user7")).merge(stream("Users_8", Consumed()), Named("x_y9")).repartition(Repartitioned("x_y10")).to("out0");
};
#[optimize]
const P1336: Description = {
    let v2 = stream("in1").group_by_key().windowed_by(SessionWindows("30s").grace("500ms"));
    let v3 = v2.aggregate(_, _, _, Materialized().logging(false).caching(true), Named());
    let v4 = v2.count(Materialized().logging(false));
    stream("t-5").join(v4, _);
    let v6 = v2.emit_strategy(OnWindowUpdate);
};
#[optimize(reuse_ktable_source_topics, single_store_self_join)]
const P1410: Description = {
    let v11 = stream("in1").join(global_table("in2", Materialized("a4"), Consumed("03")), _, _, Named("Z6-repartition")).repartition(Repartitioned("a-rather-longer-name-8-repartition")).flat_map_values(_, Named("Z9")).flat_map(_, Named("a10"));
    let v13 = v11.flat_map_values(_, Named("KSTREAM-KEY-SELECT-0000000512"));
    let v17 = stream("t-14", Consumed("-15")).group_by_key(Grouped("p.q16"));
    let v18 = v17.windowed_by(SlidingWindows("1d")).emit_strategy(OnWindowUpdate);
    let v20 = v17.reduce(_, Materialized("a-rather-longer-name-19"));
    let v23 = v11.map_values(_, Named("a-rather-longer-name-22-repartition")).merge(v11.join(v13, _, JoinWindows("1d")));
    v11.to_table(Named("a25-repartition"), Materialized("KSTREAM-0000000026")).group_by(_).reduce(_, _);
};
const P1440: Description = {
    let v2 = stream(Pattern("logs1_[a-z]{2,}"), Consumed());
    let v16 = v2.process(_).group_by_key().cogroup(_).cogroup(stream(["in3", "t-4", "orders.v5", "Users_6", "t-7", "orders.v8", "in9", "in10", "in11", "in12", "t-13", "orders.v14", "t-15"]).group_by_key(Grouped()), _).windowed_by(SessionWindows("500ms"));
};
#[optimize(reuse_ktable_source_topics, single_store_self_join)]
const P1483: Description = {
    let v6 = key_value_store("Orders5-repartition");
    let v8 = session_store("totals7", "7d");
    let v11 = window_store("x_y10-this-join", "1h", "7d");
    let v14 = session_store("totals13-left", "7d");
    let v16 = session_store("015", "7d");
    let v17 = stream("in1", Consumed("KSTREAM-SOURCE-0000000002")).to_table(Named("a-rather-longer-name-3")).transform_values(_, [v6, v8, v11, v14, v16], Named()).filter_not(_);
};
#[optimize(merge_repartition_topics)]
const P1529: Description = {
    let v6 = stream("t-1").merge(stream("t-1")).join(table("in2", Consumed("03")), _, Joined("totals5-Buffer"));
    let v12 = v6.left_join(table("t-7"), _).group_by(_, Grouped("a-rather-longer-name-8")).count(Named("p.q9"), Materialized("a-rather-longer-name-10")).map_values(_, Named("a11"));
    let v14 = window_store("by-user13", "60000ms", "7d");
    stream("t-1").process_values(_).map_values(_).process(_, [v14]);
};
#[optimize(single_store_self_join, merge_repartition_topics)]
const P1544: Description = {
    let v4 = session_store("Orders3-repartition", "7d");
    let v6 = key_value_store("by-user5");
    let v8 = session_store("-7", "7d");
    let v10 = key_value_store("Orders9");
    let v12 = window_store("totals11", "5m", "7d");
    let v15 = global_table("in13", Consumed("Orders14"));
    let v16 = stream("t-1").process(_, [v4, v6, v8, v10, v12]).left_join(v15, _, _).flat_map_values(_, Named());
    stream("t-17", Consumed("p.q18")).map_values(_).peek(_).to("out3");
};
const P1545: Description = {
    let v4 = key_value_store("03");
    let v6 = session_store("KTABLE-SOURCE-0000000505", "7d");
    let v8 = session_store("07", "7d");
    let v10 = window_store("KSTREAM-X-000000009", "30s", "7d");
    let v12 = key_value_store("by-user11");
    stream("orders.v1", Consumed()).flat_map(_, Named("02")).process(_, [v4, v6, v8, v10, v12]).to("orders.v1", Produced("KTABLE-AGGREGATE-STATE-STORE-0000000513"));
    let [b20, b21] = stream("in14", Consumed("Orders15")).map(_).join(global_table("in16", Materialized("KTABLE-SOURCE-0000000017")), _, _, Named()).split().branch(_, Branched("by-user19-repartition")).branch(_).no_default_branch();
};
#[optimize(reuse_ktable_source_topics)]
const P1572: Description = {
    let v4 = stream("Users_1", Consumed("by-user2")).group_by_key(Grouped("a3"));
    let v7 = v4.count(Materialized("a-rather-longer-name-5").versioned("7d").logging(false).caching(false), Named("by-user6"));
    let v10 = v4.reduce(_, Materialized("x_y9").caching(true), Named("p.q8"));
    v10.map_values(_, Named("Z11")).map_values(_, Named("p.q12"), Materialized("Z13").caching(false)).suppress(Suppressed("Z14").logging(true).until_time_limit("1h")).filter(_, Materialized("p.q16").caching(false).logging(true), Named("-15"));
    let v4 = v7.map_values(_, Materialized("Z17").versioned("7d").caching(false), Named("Z18")).filter_not(_, Named("a19"), Materialized("p.q20").retention("30d").in_memory()).filter_not(_, Materialized("by-user22").retention("30d"), Named("-21")).transform_values(_, Named("p.q23"), Materialized("x_y24").logging(false)).map_values(_, Named("p.q25"));
};
const P1576: Description = {
    let v6 = table("t-1", Consumed(), Materialized("Orders3-repartition").caching(false).retention("30d").in_memory()).group_by(_, Grouped("totals4")).reduce(_, _, Materialized().logging(false), Named("totals5"));
};
const P1619: Description = {
    let v4 = stream("Users_1").select_key(_).repartition(Repartitioned("AaBBAaAaAaAaAaAaAaAaAa1")).flat_map(_, Named("-3"));
};
#[optimize(reuse_ktable_source_topics, single_store_self_join)]
const P1635: Description = {
    let v14 = table("Users_1", Consumed("KSTREAM-X-00000000002"), Materialized("03").caching(false)).left_join(table("in4", Consumed("p.q5"), Materialized("Orders6").in_memory()), _, Materialized("Orders8").logging(false).in_memory(), Named("a7")).suppress(Suppressed("x_y10-repartition").until_time_limit("5m").logging(true)).to_stream(Named("a12-left")).map_values(_, Named("KSTREAM-AGGREGATE-0000000513"));
};
#[optimize]
const P1653: Description = {
    stream("t-1", Consumed("x_y2")).flat_map_values(_, Named("by-user3")).print(Printed("04"));
};
const P1761: Description = {
    let v8 = stream("orders.v1").merge(stream("t-2", Consumed()).merge(stream("in3", Consumed()).filter_not(_), Named("Orders4")).join(global_table("t-5", Consumed("Orders6")), _, _, Named("KSTREAM-AGGREGATE-0000000007")));
    let v14 = key_value_store("KSTREAM-AGGREGATE-STATE-STORE-0000000013");
    let v17 = session_store("totals16-repartition", "7d");
    let v19 = session_store("by-user18", "7d");
    let v20 = v8.merge(v8, Named("KSTREAM-MAP-0000000509")).merge(stream("Users_10").flat_map_values(_)).outer_join(stream("in11").map(_), _, JoinWindows("1d").before("60000ms").grace("1h"), StreamJoined().store_name("012").logging(true)).process(_, [v14, v17, v19]);
    v20.merge(v20).to("out0");
};
const P1774: Description = {
    let v2 = stream("orders.v1").repartition(Repartitioned().partitions(4)).filter_not(_).map(_);
    v2.filter_not(_).to_table(Materialized("04-repartition").versioned("7d").logging(false), Named());
    v2.to_table();
    v2.outer_join(v2, _, JoinWindows("30s"));
};
const P1828: Description = {
    stream("Users_1", Consumed("a-rather-longer-name-3-sink")).left_join(global_table("in4", Consumed("05")), _, _, Named("Orders6")).group_by_key(Grouped("a8-repartition")).windowed_by(TimeWindows("5m")).reduce(_, Materialized().logging(false).caching(false), Named("by-user10-repartition")).filter_not(_, Materialized("totals12-this-join").versioned("7d").logging(false));
    let v19 = stream(Pattern("logs13-.*"), Consumed("KSTREAM-REDUCE-STATE-STORE-0000000014")).repartition(Repartitioned("KSTREAM-KEY-SELECT-0000000015").partitions(4)).group_by_key(Grouped("KSTREAM-X-000000016")).windowed_by(TimeWindows("500ms").grace("30s").advance("500ms")).aggregate(_, _, Materialized().logging(true).caching(false).in_memory(), Named("p.q18-repartition"));
    v19.filter(_, Named()).suppress(Suppressed("a-rather-longer-name-20").until_window_closes());
    let [b29, b30, b31, b32] = stream("in21", Consumed("Orders22")).split(Named("Orders24-repartition")).branch(_, Branched("025")).branch(_, Branched("KSTREAM-AGGREGATE-0000000026")).branch(_, Branched("-27")).default_branch(Branched("Orders28"));
    let v35 = window_store("KSTREAM-MAP-0000000034", "1d", "7d");
    b31.process(_, [v35], Named("p.q33"));
    let v39 = b32.left_join(v19, _, Joined("a36")).group_by_key(Grouped("p.q37")).aggregate(_, _, Materialized().logging(false), Named("p.q38"));
    b32.map_values(_, Named("KSTREAM-X-00000000040")).join(global_table("t-41", Materialized("p.q43").caching(true).in_memory().retention("30d").logging(true), Consumed("a42")), _, _, Named("KSTREAM-AGGREGATE-STATE-STORE-0000000044")).join(v39, _, Joined("totals46-repartition")).print(Printed("KSTREAM-MAP-0000000047"));
    b31.join(b29.merge(b31, Named("Z48")), _, JoinWindows("5m").after("0s"), StreamJoined().logging(false).store_name("Orders49")).left_join(v39, _, Joined("x_y50")).left_join(v19.left_join(v19.left_join(v19, _, _, TableJoined("totals51"), Materialized("Z52").logging(false)), _, _, Materialized().logging(false).caching(false), TableJoined("Z53")).left_join(v19, _, Materialized().logging(false).caching(false), Named("KSTREAM-REDUCE-STATE-STORE-0000000054")), _, Joined("-56-repartition")).join(global_table("Users_57", Consumed("a-rather-longer-name-58"), Materialized("a60-repartition").in_memory()), _, _, Named("KSTREAM-X-00000000061")).print(Printed("KSTREAM-X-000000062"));
};
#[optimize(reuse_ktable_source_topics)]
const P1831: Description = {
    let v13 = stream(Pattern("logs1"), Consumed("Orders2")).filter(_, Named("a3")).map(_, Named("KSTREAM-X-000000004")).merge(stream("orders.v5", Consumed()).left_join(table("t-6", Consumed("a7"), Materialized().retention("30d").logging(false)), _, Joined("Orders9-repartition")).flat_map(_, Named("Orders10")), Named("x_y12-repartition"));
    v13.to_table(Named("x_y15"), Materialized("014").versioned("7d").logging(false));
    let v20 = stream("in16", Consumed("a-rather-longer-name-18-repartition")).group_by_key(Grouped("x_y19"));
    let v24 = v20.reduce(_, Materialized("by-user23-repartition").logging(false).retention("30d"), Named("totals21"));
    let v25 = v20.cogroup(_).cogroup(v20, _).windowed_by(SlidingWindows("1h"));
};
#[optimize(reuse_ktable_source_topics)]
const P1858: Description = {
    let [b5, b6, b7] = stream("in1", Consumed("02")).split(Named("03")).branch(_, Branched()).branch(_, Branched()).default_branch(Branched("a4"));
};
const P1883: Description = {
    let v5 = stream("in1", Consumed("02")).group_by_key(Grouped()).windowed_by(TimeWindows("500ms")).aggregate(_, _, Named("a3"), Materialized("p.q4"));
};
const P1885: Description = {
    let v5 = table("t-1", Consumed("AaBBAaAaAaAaAaAaAaAaAa"), Materialized("BBBBAaAaAaAaAaAaAaAaAa").in_memory().retention("30d")).group_by(_, Grouped("AaAaBBAaAaAaAaAaAaAaAa"));
    let v8 = v5.aggregate(_, _, _, Materialized("AaBBBBAaAaAaAaAaAaAaAa1").versioned("7d").logging(false).caching(false), Named("BBBBBBAaAaAaAaAaAaAaAa"));
    let v9 = v5.count(Materialized().in_memory().caching(false));
};
#[application_id = "app"]
#[optimize(reuse_ktable_source_topics)]
const P1891: Description = {
    let v4 = stream("in1", Consumed("02")).map(_, Named("by-user3"));
    v4.group_by(_, Grouped("-5")).cogroup(_).cogroup(stream("Users_6", Consumed("a-rather-longer-name-7")).group_by_key(Grouped("x_y8")), _).cogroup(stream("in9", Consumed("-11-repartition")).group_by_key(Grouped("totals12")), _).cogroup(stream("Users_13", Consumed("Z14")).group_by(_, Grouped("Orders15")), _).windowed_by(SlidingWindows("30s")).aggregate(_, Materialized("totals18"), Named("-17-repartition"));
    let [b21, b22] = v4.split(Named()).branch(_, Branched("-19")).default_branch(Branched("Z20"));
    let v25 = key_value_store("by-user24");
    b21.process(_, [v25], Named("Orders23")).to(_, Produced("a-rather-longer-name-26"));
    let v36 = stream("in27", Consumed("by-user28")).join(b22, _, JoinWindows("60000ms"), StreamJoined("Orders30").store_name("a29")).filter(_, Named("x_y31")).process_values(_, [v25]).outer_join(b21, _, JoinWindows("1d"), StreamJoined("Z33").store_name("totals32")).join(stream("in27", Consumed("Z34")), _, JoinWindows("1d"), StreamJoined("035"));
    stream("in37", Consumed("-38")).filter_not(_, Named("by-user39")).to("out2", Produced("x_y40"));
    v36.select_key(_).join(stream("Users_41", Consumed("042")), _, JoinWindows("30s"), StreamJoined("Z44").store_name("a43")).join(v36.left_join(b22.join(b21, _, JoinWindows("1h"), StreamJoined("KSTREAM-X-000000045")), _, JoinWindows("1d"), StreamJoined("047").store_name("Orders46")), _, JoinWindows("1h"), StreamJoined("x_y49").store_name("Orders48"));
    b21.to(_, Produced());
    let v54 = global_table("Users_51", Materialized("p.q53"), Consumed("totals52"));
    let v36 = b22.peek(_, Named("-50")).join(v54, _, _, Named("x_y55")).filter(_, Named("a-rather-longer-name-56")).filter_not(_, Named("x_y57")).join(v54, _, _, Named("KSTREAM-X-00000000058"));
};
const P1901: Description = {
    stream("in1").join(table("orders.v2", Consumed("03"), Materialized("a-rather-longer-name-5-repartition")), _, Joined("Orders6")).to_table(Materialized(), Named("by-user7")).to_stream(Named("KSTREAM-FILTER-0000000008")).to(_, Produced("Orders9"));
};
const P1931: Description = {
    let v2 = stream("orders.v1");
    let v4 = v2.group_by_key().windowed_by(SlidingWindows("1ms")).count(Named(), Materialized("-3"));
};
#[application_id = "app"]
#[optimize(merge_repartition_topics, single_store_self_join)]
const P1951: Description = {
    let v11 = stream("orders.v1", Consumed("a-rather-longer-name-2")).group_by_key(Grouped("p.q3")).windowed_by(SlidingWindows("60000ms")).aggregate(_, _, Named("x_y4"), Materialized("a5")).outer_join(table("t-6", Materialized("Orders8"), Consumed("KSTREAM-0000000007")), _, Materialized("KSTREAM-AGGREGATE-STATE-STORE-0000000010"), Named("a-rather-longer-name-9"));
    let v16 = stream("orders.v12", Consumed("Orders13")).flat_map_values(_, Named("p.q14")).map(_, Named("by-user15"));
    v16.left_join(v11.filter_not(_, Named("p.q17"), Materialized("p.q18")), _, Joined("019"));
    let v27 = v16.group_by_key(Grouped("by-user20")).count(Named("021"), Materialized("KSTREAM-AGGREGATE-0000000022")).outer_join(v11.join(v11, _, Materialized("totals24"), Named("p.q23")), _, Named("Z25"), Materialized("KSTREAM-X-000000026"));
    let v32 = v11.group_by(_, Grouped("028")).count(Materialized("a31-repartition"), Named("-29"));
    global_store("by-user34-repartition", "Users_35", _, Consumed("KSTREAM-KEY-SELECT-0000000036"));
    let v39 = v11.suppress(Suppressed("a-rather-longer-name-37").until_time_limit("1d")).map_values(_, Named("a38"));
    let v46 = v11.group_by(_, Grouped("-41-repartition")).count(Materialized("by-user45-repartition"), Named("Orders43-Buffer"));
};
#[optimize(single_store_self_join, merge_repartition_topics)]
const P1959: Description = {
    let v12 = stream("t-1", Consumed("Orders2")).join(table("t-3", Consumed("x_y4"), Materialized("KSTREAM-SOURCE-0000000505").in_memory().caching(false).logging(false).retention("30d")).suppress(Suppressed("x_y6").until_time_limit("60000ms")), _, Joined("x_y8-repartition")).flat_map_values(_, Named("KSTREAM-X-00000000009")).group_by_key(Grouped("a-rather-longer-name-10")).aggregate(_, _, Materialized("KSTREAM-0000000002").versioned("7d").logging(false), Named("by-user11"));
    let v16 = v12.filter_not(_, Materialized("Z15-repartition").caching(true).retention("30d").in_memory(), Named("KSTREAM-AGGREGATE-STATE-STORE-0000000013"));
    let v22 = v12.group_by(_, Grouped("KSTREAM-X-00000000017")).aggregate(_, _, _, Named("a-rather-longer-name-19-repartition"), Materialized("-21-repartition").in_memory().caching(false));
};
#[optimize(merge_repartition_topics)]
const P1966: Description = {
    let v4 = stream("Users_1", Consumed("a-rather-longer-name-2")).group_by_key(Grouped("totals3"));
    let v7 = v4.cogroup(_).cogroup(v4, _).cogroup(v4, _).aggregate(_, Materialized("by-user6-repartition").in_memory().logging(false).caching(true));
    let v9 = v4.windowed_by(TimeWindows("60000ms").advance("500ms")).aggregate(_, _, Named(), Materialized("x_y8").retention("30d").in_memory());
    stream(["in10", "orders.v11"], Consumed("-12")).join(v9, _);
};
#[optimize(reuse_ktable_source_topics, single_store_self_join)]
const P1973: Description = {
    let v3 = stream("in1").group_by(_).count(Materialized().retention("30d")).group_by(_, Grouped()).reduce(_, _, Materialized("a-rather-longer-name-2").logging(false).caching(false));
    let [b4, b5] = stream("in1").flat_map_values(_).filter(_).split().branch(_).default_branch();
};
const P1975: Description = {
    let v4 = table("in1", Materialized("by-user3"), Consumed("-2")).to_stream();
    let v6 = v4.peek(_).map(_).select_key(_, Named("a5"));
    let v8 = v6.map_values(_, Named("a-rather-longer-name-7")).flat_map_values(_);
    let v11 = v6.map(_).group_by_key(Grouped("totals9")).windowed_by(TimeWindows("1ms")).emit_strategy(OnWindowUpdate).count(Named("totals10"));
};
const P2026: Description = {
    let v7 = stream("in1").group_by_key(Grouped("x_y2")).reduce(_, Named("p.q4"), Materialized("p.q3").versioned("7d").logging(true)).to_stream(Named("totals5")).flat_map(_, Named("-6"));
    v7.to_table(Materialized("by-user9").logging(false).caching(false), Named("-8"));
};
#[optimize(merge_repartition_topics)]
const P2036: Description = {
    let v8 = stream("in1", Consumed("a2")).group_by_key(Grouped("03")).windowed_by(TimeWindows("1h")).reduce(_, Named("x_y4"), Materialized("Orders5").caching(true).logging(false).retention("30d")).filter(_, Named("Orders6")).to_stream(Named("p.q7"));
    v8.merge(v8.select_key(_, Named("a9")), Named("totals10")).print(Printed("Orders11"));
};
#[optimize(reuse_ktable_source_topics)]
const P2068: Description = {
    let v3 = stream("orders.v1").peek(_).left_join(global_table("in2"), _, _, Named());
    let v4 = v3.map_values(_);
};
const P2071: Description = {
    let [b10, b11, b12, b13] = stream(["orders.v1", "t-2", "in3", "Users_4", "Users_5", "t-6", "Users_7", "t-8"]).split().branch(_).branch(_, Branched("a9")).branch(_).default_branch();
    b12.filter(_, Named("a14")).flat_map_values(_).flat_map_values(_).print();
    let [b15] = b11.split(Named()).branch(_).no_default_branch();
    let v19 = b13.merge(b11, Named("p.q16")).repartition(Repartitioned("Z17")).peek(_).merge(b12, Named("a18"));
    b12.to("out2");
    v19.merge(b15, Named()).merge(stream("orders.v20")).flat_map_values(_, Named()).filter_not(_).foreach(_);
};
const P2075: Description = {
    let v4 = table("Users_1", Materialized("a2").versioned("7d").logging(true).caching(false), Consumed("-3")).filter(_, Materialized().logging(true));
    let v7 = v4.map_values(_, Named()).outer_join(v4.left_join(v4, _, Materialized("totals5").caching(false).retention("30d")), _, Named(), Materialized("a-rather-longer-name-6").retention("30d").in_memory().caching(false));
};
const P2115: Description = {
    let [b3, b4] = stream("in1").split().branch(_, Branched("by-user2")).branch(_).no_default_branch();
    let v10 = table("in5", Consumed("x_y6"), Materialized("a-rather-longer-name-7").retention("30d").in_memory()).suppress(Suppressed().logging(false).until_time_limit("60000ms")).group_by(_, Grouped("by-user8")).reduce(_, _, Materialized("a9").versioned("7d").logging(false));
    let v15 = b3.merge(b3.join(v10.group_by(_, Grouped("Z12-repartition")).aggregate(_, _, _, Materialized().in_memory()), _).flat_map(_), Named("p.q13")).select_key(_, Named("x_y14")).left_join(v10, _, Joined().grace("7d")).map(_);
};
#[optimize(merge_repartition_topics, reuse_ktable_source_topics)]
const P2131: Description = {
    let v4 = global_table("in3");
    let v9 = stream("in1", Consumed("a-rather-longer-name-2")).left_join(v4, _, _, Named("Z5")).group_by_key(Grouped("p.q6")).windowed_by(SlidingWindows("7d")).emit_strategy(OnWindowClose).emit_strategy(OnWindowClose).aggregate(_, _, Named("a7"), Materialized("x_y8"));
};
#[optimize(single_store_self_join)]
const P2140: Description = {
    let v8 = stream("orders.v1", Consumed("KSTREAM-AGGREGATE-STATE-STORE-0000000002")).group_by_key(Grouped("a-rather-longer-name-3")).windowed_by(SessionWindows("1ms")).count(Materialized("x_y7-repartition"), Named("05-sink"));
    let [b12] = stream("in9").split(Named("Orders10")).branch(_, Branched("Z11")).no_default_branch();
};
#[optimize]
const P2147: Description = {
    let v5 = table("Users_1", Consumed("x_y2"), Materialized("p.q3")).to_stream(Named("x_y4"));
    let v10 = stream("in6", Consumed("by-user7")).to_table(Materialized("09"), Named("AaAaAaBBAaAaAaAaAaAaAa1"));
    let v16 = v10.suppress(Suppressed("BBBBAaBBAaAaAaAaAaAaAa").until_time_limit("500ms")).suppress(Suppressed("a12").until_time_limit("1ms")).suppress(Suppressed("Z13").until_time_limit("30s")).to_stream(Named("AaBBBBBBAaAaAaAaAaAaAaq")).join(v10, _, Joined("BBBBBBBBAaAaAaAaAaAaAa"));
};
#[optimize]
const P2153: Description = {
    global_store("-1", "Users_2", _);
};
const P2172: Description = {
    stream("in1").map_values(_, Named("Orders2")).left_join(global_table("Users_3"), _, _, Named()).group_by(_, Grouped("Z4")).reduce(_);
};
#[application_id = "app"]
#[optimize(reuse_ktable_source_topics, merge_repartition_topics)]
const P2196: Description = {
    stream("in1", Consumed("02")).map_values(_, Named("Z3")).map(_, Named("KSTREAM-SINK-0000000002")).foreach(_, Named("p.q4"));
    let v9 = key_value_store("x_y8");
    let v11 = session_store("p.q10", "7d");
    let v12 = stream("in5", Consumed("p.q4-Buffer")).select_key(_, Named("06")).process(_, [v9, v11], Named("totals7"));
};
#[optimize]
const P2259: Description = {
    let v4 = table("t-1", Materialized("Orders3").retention("30d"), Consumed("p.q2"));
    let v8 = v4.left_join(v4, _, Named("a-rather-longer-name-5"), Materialized("x_y6")).suppress(Suppressed("a7").until_time_limit("1d").logging(false));
    let v14 = v4.suppress(Suppressed("a9").until_time_limit("60000ms")).map_values(_, Named("010")).suppress(Suppressed("a11").until_time_limit("30s").logging(false)).suppress(Suppressed("by-user12").until_time_limit("500ms")).to_stream(_, Named("-13"));
    stream("t-15", Consumed("Orders16")).to(_, Produced("x_y17"));
    v4.to_stream(Named("x_y18")).merge(v14.left_join(table("in19", Consumed("020"), Materialized("by-user21").in_memory()).to_stream(Named("a22")).map_values(_, Named("by-user23")).to_table(Named("x_y24"), Materialized("p.q25").in_memory()), _, Joined("totals26")), Named("by-user27")).foreach(_);
};
#[optimize(merge_repartition_topics)]
const P2261: Description = {
    let v5 = session_store("Orders4", "7d");
    let v7 = session_store("KSTREAM-KEY-SELECT-0000000506", "7d");
    let v9 = window_store("Z8", "60000ms", "7d");
    stream("in1").merge(stream("in1", Consumed()).process(_, Named("Orders2")).process(_, [v5, v7, v9], Named("totals3"))).to("out3");
};
#[application_id = "app"]
const P2262: Description = {
    let v7 = global_table("in4", Consumed("a-rather-longer-name-6-repartition"));
    let v9 = key_value_store("p.q8");
    let v12 = session_store("Orders11-repartition", "7d");
    let v14 = stream(Pattern("logs1_[a-z]{2,}"), Consumed()).join(stream("in2").process(_), _, JoinWindows("1ms"), StreamJoined().store_name("x_y3")).join(v7, _, _).process_values(_, [v9, v12]).left_join(v7, _, _, Named("013"));
    v14.merge(v14.left_join(v14.peek(_, Named("-15")).process(_, [v9]), _, JoinWindows("7d"))).left_join(v14, _, JoinWindows("30s")).to("in2", Produced());
};
#[optimize]
const P2280: Description = {
    let v9 = stream("Users_1", Consumed("02")).peek(_, Named("a3")).join(stream(["Users_4"], Consumed("05")), _, JoinWindows("1ms"), StreamJoined("totals7").store_name("p.q6")).flat_map_values(_, Named("08"));
};
const P2282: Description = {
    let v6 = stream("in1", Consumed("Orders2")).outer_join(stream(Pattern("logs3-.*")), _, JoinWindows("7d"), StreamJoined("Orders5").store_name("x_y4")).group_by_key(Grouped());
    let v8 = v6.reduce(_, Named(), Materialized("-7"));
    let v10 = v6.aggregate(_, _, Materialized("totals9"));
    let v12 = v6.reduce(_, Materialized("KSTREAM-X-000000011"));
};
const P2308: Description = {
    let [b5, b6] = stream("Users_1").group_by_key(Grouped("p.q2")).windowed_by(TimeWindows("1d").advance("500ms")).emit_strategy(OnWindowClose).aggregate(_, _, Materialized().logging(true), Named("-3")).to_stream().split().branch(_).default_branch(Branched("a4"));
    let v10 = b6.merge(b6.merge(stream(Pattern("logs7_[a-z]{2,}"), Consumed("p.q8"))), Named("Z9"));
};
#[application_id = "app"]
#[optimize(merge_repartition_topics)]
const P2333: Description = {
    let v6 = stream("in1", Consumed("Z2")).map(_, Named("-3")).merge(stream("in1", Consumed("04")).filter(_, Named()), Named("p.q5"));
    v6.group_by_key(Grouped("Orders7")).aggregate(_, _, Named("a11-repartition"), Materialized("a9-repartition").versioned("7d").logging(false));
};
const P2346: Description = {
    let v3 = stream("in1", Consumed("-2"));
    v3.map_values(_, Named("-4"));
    v3.map_values(_, Named("by-user5"));
    v3.filter_not(_, Named("-6"));
    v3.flat_map_values(_, Named("Orders7"));
    v3.to("out1", Produced("p.q8"));
    let v10 = session_store("09", "7d");
    v3.process_values(_, [v10]);
    v3.filter_not(_, Named("a-rather-longer-name-11"));
    v3.flat_map_values(_, Named("Orders12"));
    v3.filter_not(_, Named("Z13"));
    v3.to("out0", Produced("a-rather-longer-name-14"));
    v3.map_values(_, Named("Orders15"));
    v3.to("in1", Produced("x_y16"));
    v3.peek(_, Named("a17"));
    let v19 = v3.map_values(_, Named("x_y18"));
    v19.peek(_, Named("by-user20"));
    v3.print(Printed("totals21"));
    v19.map_values(_, Named("-22"));
    v19.flat_map_values(_, Named("p.q23"));
    v19.to("out2", Produced("-24"));
    v19.flat_map_values(_, Named("p.q25"));
    v19.filter(_, Named("026"));
    let v28 = v19.flat_map_values(_, Named("a-rather-longer-name-27"));
    v28.print(Printed("a-rather-longer-name-29"));
    v28.peek(_, Named("-30"));
    v3.filter(_, Named("x_y31"));
    v19.print(Printed("by-user32"));
    v3.flat_map_values(_, Named("Orders33"));
    v28.peek(_, Named("a-rather-longer-name-34"));
    v19.to(_, Produced("-35"));
};
#[optimize(reuse_ktable_source_topics)]
const P2348: Description = {
    global_store("p.q1", "in2", _, Consumed());
};
#[optimize(reuse_ktable_source_topics, merge_repartition_topics)]
const P2368: Description = {
    stream("orders.v1", Consumed("Z2")).print(Printed("a-rather-longer-name-3"));
    let v10 = table("orders.v4", Consumed("a-rather-longer-name-5"), Materialized("x_y6")).filter(_, Named("07")).filter(_, Named("by-user8"), Materialized("a9"));
    let v19 = v10.filter(_, Named("Orders11")).suppress(Suppressed("totals12").until_time_limit("1ms")).join(v10, _, _, Materialized("totals14"), TableJoined("by-user13")).filter(_, Named("by-user15"), Materialized("Z16")).filter(_, Named("totals17"), Materialized("Orders18"));
    let v22 = stream("orders.v1", Consumed("x_y20")).group_by_key(Grouped("by-user21")).windowed_by(TimeWindows("60000ms"));
    let v23 = v22.emit_strategy(OnWindowUpdate);
    let v26 = v22.reduce(_, Named("by-user24"), Materialized("totals25"));
    let v27 = v22.emit_strategy(OnWindowClose);
};
#[optimize]
const P2389: Description = {
    let v7 = window_store("KTABLE-SOURCE-0000000506", "1ms", "7d");
    let v8 = stream(["in1", "t-2", "t-3"], Consumed("Orders4")).process_values(_, [v7], Named("Orders5"));
    let v9 = v8;
    v9.to_table(Materialized("a11"), Named("COGROUPKSTREAM-AGGREGATE-STATE-STORE-0000000510"));
    v9.map_values(_, Named("KSTREAM-0000000012")).to_table(Named("a13"), Materialized("Z14"));
    let v19 = window_store("Z18", "500ms", "7d");
    let v9 = v8.map(_, Named("p.q15")).merge(v9.process_values(_, [v7, v19], Named("p.q17-repartition")).process(_, Named("020")).map(_, Named("Z21")), Named("-22"));
    v9.peek(_, Named("KSTREAM-X-000000023")).left_join(table("in24", Consumed("a25"), Materialized("x_y26")), _, Joined("KSTREAM-X-000000027"));
    v9.group_by_key(Grouped("KTABLE-SOURCE-0000000028")).count(Named("Z29"), Materialized("x_y30"));
    let v42 = v9.outer_join(v9.left_join(table("Users_31", Consumed("Orders32"), Materialized("totals33")), _, Joined("by-user35-repartition")), _, JoinWindows("1h"), StreamJoined("KSTREAM-X-000000038").store_name("totals37-repartition")).join(v8, _, JoinWindows("1h"), StreamJoined("Z40").store_name("039")).group_by_key(Grouped("-41")).cogroup(_);
};
#[optimize(reuse_ktable_source_topics, merge_repartition_topics, single_store_self_join)]
const P2402: Description = {
    let [b5, b6] = stream("in1", Consumed("a2")).peek(_).split(Named("x_y3")).branch(_, Branched("-4")).default_branch();
    let v8 = b6.repartition(Repartitioned("07"));
};
#[optimize(merge_repartition_topics, single_store_self_join, reuse_ktable_source_topics)]
const P2424: Description = {
    stream("in1").filter(_, Named("p.q2")).to_table();
};
const P2449: Description = {
    let v16 = stream("in1", Consumed("KSTREAM-SOURCE-0000000002")).process(_, Named("p.q4-repartition")).flat_map_values(_, Named("a-rather-longer-name-5")).merge(stream("in6", Consumed("totals7")).flat_map(_, Named("KTABLE-SOURCE-0000000008")), Named("p.q9")).group_by_key(Grouped("KSTREAM-KEY-SELECT-0000000010")).cogroup(_).cogroup(stream("in11", Consumed("KTABLE-AGGREGATE-STATE-STORE-0000000512")).group_by_key(Grouped("-13")), _).aggregate(_, Named("KSTREAM-X-000000014"), Materialized("by-user15"));
    let v23 = v16.group_by(_, Grouped("Z18-repartition")).aggregate(_, _, _, Named("a-rather-longer-name-20-repartition"), Materialized("totals21")).suppress(Suppressed("KSTREAM-SOURCE-0000000022").until_time_limit("5m"));
    let v28 = window_store("KSTREAM-MAP-0000000027", "30s", "7d");
    v23.group_by(_, Grouped("-24")).count(Materialized("a26"), Named("-25")).transform_values(_, [v28], Materialized("a30"), Named("totals29")).filter_not(_, Materialized("a33-repartition"), Named("a31"));
    let v40 = v23.group_by(_, Grouped("x_y35-sink")).aggregate(_, _, _, Materialized("KSTREAM-REDUCE-STATE-STORE-0000000037"), Named("Z36")).filter(_, Named("039-this-join"));
    v23.filter_not(_, Named("by-user41")).to_stream(Named("KSTREAM-FILTER-0000000042")).foreach(_, Named("Orders43"));
};
#[optimize]
const P2475: Description = {
    stream(Pattern("logs1")).map_values(_, Named("totals2")).filter_not(_, Named()).filter(_, Named("by-user3")).to("out0");
};
#[optimize(single_store_self_join)]
const P2481: Description = {
    let v3 = key_value_store("a-rather-longer-name-2");
    let v6 = key_value_store("p.q5");
    let v8 = session_store("a7", "7d");
    let v9 = stream("orders.v1", Consumed()).process_values(_, [v3]).map(_).merge(stream("in4"), Named()).process(_, [v6, v3, v8]);
    let v11 = stream("t-10");
};
const P2487: Description = {
    let v9 = stream("orders.v1", Consumed("x_y2")).left_join(stream(["in3", "Users_4"], Consumed("by-user5")), _, JoinWindows("1h"), StreamJoined("x_y7").store_name("-6")).group_by_key(Grouped("by-user8")).cogroup(_);
    let v12 = v9.windowed_by(TimeWindows("60000ms")).aggregate(_, Named("Orders10"), Materialized("Orders11"));
    stream("t-13", Consumed("Z14")).join(v12, _);
    let v17 = v9.aggregate(_, Materialized("a16"), Named("a15"));
    let v21 = v9.windowed_by(TimeWindows("1ms")).aggregate(_, Named("a19-repartition"), Materialized("p.q20"));
};
const P2533: Description = {
    let v5 = global_table("orders.v2", Consumed("a3"), Materialized("totals4").in_memory().retention("30d"));
    let v8 = stream(Pattern("logs1-.*")).join(v5, _, _, Named()).filter_not(_).merge(stream("in6", Consumed("p.q7")), Named());
    let v11 = stream(["Users_9", "t-10"]).group_by_key();
    let v12 = v11.cogroup(_).cogroup(v11, _).aggregate(_, Materialized());
    let v13 = v11.windowed_by(SlidingWindows("5m")).emit_strategy(OnWindowClose).count(Materialized().in_memory());
};
const P2539: Description = {
    stream("in1", Consumed("p.q2")).left_join(table("Users_3", Consumed("by-user4"), Materialized("KSTREAM-0000000005").in_memory().retention("30d")), _, Joined("Orders6")).join(table("t-7", Consumed("Orders8"), Materialized("09").logging(false)).join(table("in10", Consumed("011"), Materialized("totals12").in_memory()).suppress(Suppressed("a13").logging(false).until_time_limit("500ms")), _, Materialized("015").caching(false), Named("x_y14")), _, Joined("p.q16")).to("in1", Produced("017"));
    stream("in18", Consumed("-19")).select_key(_, Named("Z20")).print(Printed("by-user21"));
    stream("in22", Consumed("p.q23")).left_join(global_table("t-24", Consumed("x_y25"), Materialized("Orders26").caching(false).logging(false)), _, _, Named("Z27")).left_join(global_table("Users_28", Materialized("KSTREAM-0000000030").caching(true).logging(false).in_memory(), Consumed("-29")), _, _, Named("p.q31")).join(global_table("orders.v32", Materialized("x_y34").logging(true).in_memory(), Consumed("a-rather-longer-name-33")), _, _, Named("p.q35"));
};
#[optimize(merge_repartition_topics)]
const P2576: Description = {
    let v16 = stream(["orders.v1", "t-2", "in3", "Users_4", "orders.v5", "t-6", "Users_7", "orders.v8", "orders.v9", "in10", "orders.v11", "orders.v12"], Consumed("-13")).peek(_, Named("014")).flat_map_values(_, Named("a-rather-longer-name-15"));
};
#[optimize(reuse_ktable_source_topics, merge_repartition_topics)]
const P2590: Description = {
    let v5 = stream("in1").group_by_key(Grouped("a2")).count(Named("a3"), Materialized("Orders4")).suppress(Suppressed().until_time_limit("7d").logging(false)).group_by(_).count();
};
const P2591: Description = {
    stream("in1", Consumed("x_y3-repartition")).flat_map(_, Named("04")).flat_map(_, Named("x_y5")).flat_map(_, Named("a-rather-longer-name-6")).flat_map_values(_, Named("a7")).map(_, Named("KSTREAM-AGGREGATE-0000000508"));
};
#[optimize(single_store_self_join)]
const P2610: Description = {
    stream(["in1", "Users_2", "orders.v3"], Consumed("p.q4")).map_values(_, Named("05")).filter(_, Named("-6")).join(stream("in7", Consumed("a8")), _, JoinWindows("500ms"), StreamJoined("p.q10").store_name("Z9")).foreach(_, Named("a11"));
};
const P2625: Description = {
    let v2 = table("t-1", Materialized().logging(false)).to_stream().filter(_).filter_not(_);
    let v4 = global_table("orders.v3");
    v2.join(v2.join(v4, _, _, Named()).join(v2.join(table("in5", Materialized("by-user6").versioned("7d").caching(false)), _, Joined().grace("1ms")), _, JoinWindows("1ms")), _, JoinWindows("30s")).repartition().merge(v2.outer_join(v2, _, JoinWindows("1d")).left_join(v2.repartition(Repartitioned()), _, JoinWindows("1d"))).map_values(_);
};
const P2691: Description = {
    let v3 = stream("in1", Consumed("p.q2"));
    let [b8, b9, b10] = v3.flat_map_values(_, Named("by-user4")).split(Named("p.q5")).branch(_, Branched("x_y6")).branch(_).default_branch(Branched("-7"));
};
#[application_id = "app"]
#[optimize(merge_repartition_topics)]
const P2718: Description = {
    let v5 = stream("Users_1").group_by(_, Grouped("a-rather-longer-name-2")).reduce(_, Materialized(), Named("p.q4-repartition"));
    let v10 = v5.left_join(v5, _, Named("totals6"), Materialized("Z7").in_memory()).map_values(_, Named("Z8")).join(v5, _, Named("totals9"), Materialized().logging(true).retention("30d")).join(v5, _);
    let v14 = stream("Users_1").select_key(_).merge(stream("Users_1", Consumed("011")).group_by_key(Grouped("x_y12")).aggregate(_, _, Named("Z13")).to_stream(_).map(_));
    v14.map_values(_, Named("p.q15")).group_by(_).count();
    v10.left_join(v5.join(v5, _, _, Materialized("by-user17").caching(false), TableJoined("Z16")), _, Materialized("x_y18").versioned("7d").logging(false)).left_join(v10.filter(_, Named("p.q20-repartition")).group_by(_, Grouped("p.q22-repartition")).reduce(_, _, Materialized().retention("30d"), Named("Orders23")), _, Materialized("totals25").caching(false), Named("-24"));
};
#[optimize]
const P2731: Description = {
    let v2 = stream("t-1").flat_map(_);
    v2.outer_join(v2, _, JoinWindows("7d"), StreamJoined("x_y3"));
};
#[optimize(reuse_ktable_source_topics, merge_repartition_topics)]
const P2774: Description = {
    let v9 = global_table("t-5", Consumed("x_y7-repartition"), Materialized("totals8").caching(false));
    let v11 = table("t-1", Consumed("by-user2"), Materialized("x_y3").logging(false).caching(false)).to_stream(_, Named("KTABLE-SOURCE-0000000001")).repartition(Repartitioned("by-user4").partitions(4)).join(v9, _, _, Named("a-rather-longer-name-10"));
};
#[optimize(single_store_self_join, reuse_ktable_source_topics, merge_repartition_topics)]
const P2786: Description = {
    let v26 = stream("t-1").group_by(_, Grouped("a2")).cogroup(_).cogroup(stream(Pattern("logs3-(eu|us)"), Consumed("Z4")).group_by(_, Grouped("x_y5")), _).windowed_by(SlidingWindows("1h")).aggregate(_, Named("-6"), Materialized("07")).left_join(table("in8", Consumed("totals9"), Materialized("-10")).join(table("Users_11", Materialized("a12")).outer_join(table("in13", Materialized("a-rather-longer-name-15"), Consumed("Z14")), _, Materialized("x_y16")).left_join(table("t-17", Consumed("x_y18"), Materialized("Z19")), _, Named("a20"), Materialized("Orders21")), _, Materialized("a23"), Named("022")), _, Named("Z24"), Materialized("Z25"));
    v26.to_stream(_).merge(stream("orders.v27", Consumed("a28")), Named("029")).print(Printed("-30"));
    let v32 = session_store("totals31", "7d");
    let v34 = key_value_store("by-user33");
    let v36 = window_store("Z35", "5m", "7d");
    let v38 = key_value_store("x_y37");
    let v40 = key_value_store("039");
    let v42 = key_value_store("a-rather-longer-name-41");
    let v44 = key_value_store("x_y43");
    let v46 = key_value_store("a45");
    let v48 = window_store("a-rather-longer-name-47", "30s", "7d");
    let v50 = key_value_store("p.q49");
    let v52 = session_store("Z51", "7d");
    let v54 = window_store("a53", "1h", "7d");
    let v56 = window_store("Orders55", "1d", "7d");
    let v58 = key_value_store("totals57");
    let v67 = v26.outer_join(v26, _).left_join(v26.transform_values(_, [v32, v34, v36, v38, v40, v42, v44, v46, v48, v50, v52, v54, v56, v58], Materialized("Orders59")), _, Materialized("x_y61"), Named("-60")).left_join(v26.left_join(v26, _, Materialized("-63"), Named("a62")), _, Named("Orders64"), Materialized("a65")).join(v26, _, Named("totals66"), Materialized());
};
#[optimize(reuse_ktable_source_topics)]
const P2791: Description = {
    let v16 = stream(["in1", "in2", "t-3", "t-4", "in5", "in6", "in7", "t-8", "t-9", "Users_10", "in11", "Users_12", "t-13", "orders.v14", "in15"], Consumed());
    let v19 = v16.group_by_key(Grouped("x_y17")).windowed_by(SlidingWindows("500ms")).aggregate(_, _, Named("-18")).to_stream().group_by_key(Grouped());
};
const P2795: Description = {
    let v5 = key_value_store("totals4");
    let v7 = session_store("Z6", "7d");
    stream("Users_1", Consumed("a-rather-longer-name-2")).process_values(_, [v5, v7], Named("p.q3")).process_values(_, [v5]).left_join(table("t-8", Materialized("totals9").versioned("60000ms"), Consumed("by-user10")), _).map_values(_).to("out0");
};
#[application_id = "app"]
#[optimize(single_store_self_join, merge_repartition_topics, reuse_ktable_source_topics)]
const P2798: Description = {
    let v3 = window_store("p.q2", "30s", "7d");
    let v6 = window_store("05-repartition", "1ms", "7d");
    let v8 = key_value_store("p.q7");
    table("in1", Materialized().retention("30d").logging(false)).transform_values(_, [v3, v6, v8], Materialized().logging(true).in_memory()).filter(_).suppress(Suppressed().until_time_limit("5m")).group_by(_);
};
const P2834: Description = {
    let v3 = session_store("totals2", "7d");
    let v5 = window_store("by-user4", "5m", "7d");
    let v9 = stream("in1").process_values(_, [v3, v5]).join(table("in6", Consumed("x_y7")), _).group_by_key(Grouped()).reduce(_, Named("08"));
};
const P2861: Description = {
    let v3 = stream("orders.v1", Consumed("Z2"));
    let [b8, b9, b10] = v3.split(Named("totals4")).branch(_, Branched("05")).branch(_, Branched("p.q6")).default_branch(Branched("-7"));
    let v16 = table("t-11", Consumed("totals12"), Materialized("totals13").caching(false)).filter_not(_, Named("p.q14"), Materialized("p.q15"));
    v16.filter(_, Materialized("x_y18").caching(true), Named("Orders17"));
    v16.map_values(_, Materialized("021-repartition"), Named("-19"));
    let v23 = key_value_store("totals22");
    v16.transform_values(_, [v23], Named("a-rather-longer-name-24"), Materialized("totals25"));
    v16.map_values(_, Named("p.q26"));
    v16.to_stream(Named("Orders28-repartition"));
    v16.join(v16, _, Named("Orders29"), Materialized("x_y30").in_memory());
    v16.to_stream(Named("p.q31"));
    v16.to_stream(Named("a-rather-longer-name-33-repartition"));
    v16.filter_not(_, Materialized("Orders36").in_memory().logging(false), Named("totals35-repartition"));
    v16.left_join(v16, _, Materialized("totals38"), Named("a-rather-longer-name-37"));
    v16.filter_not(_, Materialized("039").versioned("7d"), Named("totals40"));
    v16.suppress(Suppressed("041").until_time_limit("30s"));
    v16.join(v16, _, Named("042"), Materialized("by-user43").in_memory());
    v16.map_values(_, Named("a44"));
    v16.to_stream(_, Named("Orders45"));
    v16.map_values(_, Named("Z46"));
    v16.outer_join(v16, _, Named("Orders47"), Materialized("-48"));
    v16.to_stream(_, Named("Orders49"));
    v16.group_by(_, Grouped("Orders50")).reduce(_, _, Materialized("totals52").retention("30d"), Named("-51"));
    v16.filter_not(_, Named("p.q53"));
    let v55 = window_store("Z54", "5m", "7d");
    let v57 = window_store("a56", "1h", "7d");
    v16.transform_values(_, [v23, v55, v57], Materialized("Z59").retention("30d"), Named("058"));
    v16.transform_values(_, Materialized("x_y61"), Named("by-user60"));
    v16.transform_values(_, [v23], Named("Orders62"), Materialized("Orders63"));
    let [b67, b68] = b8.split(Named("p.q64")).branch(_, Branched("totals65")).default_branch(Branched("KSTREAM-X-00000000066"));
    v3.to_table(Materialized("Orders69").versioned("7d"), Named("Z70")).to_stream(Named("a71")).merge(b9.select_key(_, Named("a72")).merge(b8, Named("Orders73")), Named("-74")).foreach(_, Named("Z75"));
    let v94 = v16.to_stream(Named("by-user76")).outer_join(b10, _, JoinWindows("5m"), StreamJoined("p.q78").store_name("Orders77")).outer_join(stream("orders.v79", Consumed("p.q80")).merge(stream("in81", Consumed("KSTREAM-X-000000082")).to_table(Named("Z83"), Materialized("p.q84")).to_stream(_, Named("by-user85")), Named("087-repartition")).merge(b9, Named("-88")), _, JoinWindows("7d"), StreamJoined("a-rather-longer-name-90").store_name("by-user89")).merge(b10, Named("a91")).to_table(Materialized("Orders93").retention("30d").caching(false), Named("Z92"));
    let [b106, b107, b108, b109, b110, b111, b112, b113, b114] = b8.split(Named("Orders95")).branch(_, Branched("x_y96")).branch(_, Branched("totals97")).branch(_, Branched("x_y98")).branch(_, Branched("KTABLE-SOURCE-0000000599")).branch(_, Branched("x_y101-repartition")).branch(_, Branched("a-rather-longer-name-102")).branch(_, Branched("p.q103")).branch(_, Branched("p.q104")).default_branch(Branched("totals105"));
};
const P2888: Description = {
    let v4 = key_value_store("KSTREAM-SOURCE-0000000503");
    let v6 = key_value_store("x_y5");
    let v8 = session_store("by-user7", "7d");
    let v10 = window_store("KSTREAM-X-00000000009", "1ms", "7d");
    let v12 = key_value_store("011");
    let v14 = key_value_store("KSTREAM-X-000000013");
    let v16 = window_store("015", "60000ms", "7d");
    let v18 = session_store("KSTREAM-X-00000000017", "7d");
    let v20 = key_value_store("p.q19");
    let v22 = session_store("-21", "7d");
    let v24 = key_value_store("totals23");
    let v26 = key_value_store("totals25");
    let v28 = key_value_store("Z27");
    let v30 = session_store("a-rather-longer-name-29", "7d");
    let v31 = stream("in1").flat_map(_, Named("02")).merge(stream("in1").process_values(_, [v4, v6, v8, v10, v12, v14, v16, v18, v20, v22, v24, v26, v28, v30]));
    let v36 = stream("Users_32", Consumed("033")).map(_).group_by_key(Grouped("totals34")).aggregate(_, _, Named("KSTREAM-0000000535"));
    let v38 = v36.join(v36, _, Named("-37"));
    stream("in39").join(v38, _);
    let v44 = v36.left_join(v38.outer_join(v36.to_stream(Named("x_y40")).to_table(Named("a-rather-longer-name-41")), _, Named(), Materialized("a42")), _, _, Materialized("by-user43"));
};
const P2903: Description = {
    let v3 = stream(Pattern("logs1-(eu|us)"), Consumed("KSTREAM-REDUCE-STATE-STORE-0000000001")).process_values(_, Named("totals2"));
    v3.outer_join(stream("orders.v4", Consumed("Z5")).filter(_, Named("p.q6")), _, JoinWindows("1d").after("60000ms").grace("0s").before("1d"), StreamJoined("Z8").store_name("07"));
    v3.group_by(_, Grouped("x_y9"));
    v3.to(_, Produced("-10"));
    v3.left_join(v3, _, JoinWindows("1h").grace("1h"), StreamJoined("by-user12").store_name("Z11").logging(true));
    let v16 = global_table("in13", Consumed("a-rather-longer-name-14"), Materialized("p.q15").caching(false).logging(true).in_memory());
    v3.join(v16, _, _, Named("p.q17"));
    v3.foreach(_, Named("totals18"));
};
#[optimize(reuse_ktable_source_topics)]
const P2912: Description = {
    let v3 = window_store("Orders2", "1ms", "7d");
    let v5 = session_store("04", "7d");
    let v7 = window_store("06", "1h", "7d");
    let v9 = session_store("a8", "7d");
    let v11 = session_store("a10", "7d");
    let v12 = table("in1", Consumed()).transform_values(_, [v3, v5, v7, v9, v11]).to_stream().process_values(_, [v5]).map(_, Named()).flat_map_values(_, Named());
    stream("in13").repartition().group_by_key();
    v12.to("out2");
};
const P2914: Description = {
    let v8 = stream("t-1", Consumed("Orders2")).group_by_key(Grouped("a-rather-longer-name-4-repartition")).reduce(_, Named("Z7"), Materialized("by-user6-repartition").versioned("7d"));
    let v8 = stream("t-9", Consumed("a-rather-longer-name-10")).to_table(Materialized("Z12").logging(true).in_memory(), Named("KSTREAM-0000000011")).join(v8.filter_not(_, Named("a-rather-longer-name-13")), _, Materialized("KSTREAM-MAP-0000000515").logging(false).in_memory().retention("30d"), Named("KSTREAM-0000000014"));
};
const P2931: Description = {
    let v8 = stream("in1", Consumed("-2")).merge(stream("in3", Consumed("x_y4"))).flat_map(_, Named()).repartition(Repartitioned().partitions(4)).merge(stream("in5", Consumed("Orders6")), Named("totals7"));
    v8.peek(_, Named("by-user9")).select_key(_, Named("totals10")).flat_map(_, Named("Orders11")).to("out3");
    let [b20] = v8.outer_join(v8.left_join(table("in12", Materialized("Z14").retention("30d").caching(false).in_memory().logging(false), Consumed("KTABLE-AGGREGATE-STATE-STORE-0000000013")), _, Joined("-15")), _, JoinWindows("1h").grace("7d").before("1h").after("60000ms"), StreamJoined("x_y17").store_name("p.q16")).split(Named("p.q18")).branch(_, Branched("Z19")).no_default_branch();
    let v24 = global_table("t-22", Materialized("totals23").retention("30d"));
    b20.process(_, Named("a-rather-longer-name-21")).left_join(v24, _, _, Named("a-rather-longer-name-25")).print(Printed("totals26"));
    v8.to("out3", Produced("Z27"));
    let v33 = b20.left_join(v24, _, _, Named("by-user28")).map(_, Named("a29")).group_by(_, Grouped("p.q30")).windowed_by(SessionWindows("1h")).reduce(_, Materialized("Z32").retention("30d").caching(true), Named("KSTREAM-REDUCE-STATE-STORE-0000000531"));
};
const P2932: Description = {
    let [b4, b5, b6] = stream("t-1", Consumed("a-rather-longer-name-2")).split(Named()).branch(_, Branched("p.q3")).branch(_).default_branch(Branched());
    let b5 = b5.filter_not(_);
    b5.group_by_key(Grouped("a7")).cogroup(_).cogroup(stream("in8", Consumed()).group_by_key(), _).aggregate(_, Named("Z9"), Materialized().in_memory().caching(false).logging(false));
    b5.to_table(Named("a-rather-longer-name-10"), Materialized("-11"));
};
const P2970: Description = {
    let v7 = global_table("orders.v4", Consumed("totals6-repartition"));
    let v20 = stream("t-1", Consumed("by-user2")).process(_, Named("p.q3")).left_join(v7, _, _).left_join(stream("in8").join(table("in9", Materialized("KSTREAM-AGGREGATE-STATE-STORE-0000000010").retention("30d").logging(false).caching(false)), _), _, JoinWindows("1d"), StreamJoined().logging(false).store_name("-12-repartition")).filter_not(_, Named("p.q13")).group_by(_, Grouped("a-rather-longer-name-15-repartition")).reduce(_, Materialized("totals19-repartition").in_memory().logging(true).retention("30d").caching(false), Named("Orders17-repartition"));
};
const P2975: Description = {
    let [b2, b3, b4] = stream("in1").filter(_).map_values(_).split().branch(_).branch(_).default_branch();
};
#[optimize]
const P3001: Description = {
    let v2 = stream("Users_1").flat_map_values(_).select_key(_);
    let v4 = session_store("03", "7d");
    let v5 = v2.merge(v2).left_join(v2.process(_, [v4]), _, JoinWindows("5m").after("1ms").before("7d")).outer_join(v2.group_by_key().aggregate(_, _, Materialized().retention("30d"), Named()).to_stream(), _, JoinWindows("7d").before("60000ms")).map(_);
    let v9 = stream(Pattern("logs6-(eu|us)"), Consumed("a-rather-longer-name-7")).merge(v5).flat_map(_, Named("KSTREAM-KEY-SELECT-0000000508"));
    let v11 = v5.process_values(_, Named("Z10")).flat_map(_, Named());
    v11.group_by(_).reduce(_, Materialized().caching(false).retention("30d").logging(true));
};
const P3007: Description = {
    let v2 = stream("in1", Consumed()).flat_map(_);
    v2.group_by_key().windowed_by(TimeWindows("30s")).aggregate(_, _, Named());
};
const P3023: Description = {
    let v2 = stream("Users_1");
    v2.group_by_key();
    v2.foreach(_, Named("BBBBAaAaAaAaAaAaAaAaAa"));
    v2.group_by(_).windowed_by(SlidingWindows("30s"));
    v2.select_key(_);
    v2.group_by(_, Grouped());
};
#[optimize]
const P3024: Description = {
    stream("in1", Consumed("02")).map(_, Named()).group_by_key(Grouped()).cogroup(_).cogroup(stream(Pattern("logs3-.*"), Consumed("Orders5-repartition")).group_by_key(), _).cogroup(stream("Users_6").to_table(Materialized().caching(false).in_memory()).to_stream().group_by(_, Grouped("-7")), _).windowed_by(TimeWindows("60000ms"));
    let v8 = stream(Pattern("logs3-.*")).flat_map(_, Named());
};
#[optimize]
const P3030: Description = {
    let v3 = table("in1", Materialized("by-user2"));
    let v6 = stream("Users_4").left_join(v3, _).select_key(_, Named("p.q5"));
    v6.outer_join(v6, _, JoinWindows("1ms"), StreamJoined("a-rather-longer-name-8").store_name("totals7"));
    let v13 = v6.map(_, Named("totals9")).merge(v6.select_key(_, Named("a-rather-longer-name-10"))).merge(v6.join(v3, _, Joined("by-user11")).flat_map(_, Named()), Named("a12"));
    let v15 = v6.repartition().merge(v6.map(_), Named("by-user14"));
    v15.flat_map_values(_, Named()).group_by(_).reduce(_, Named("totals16"), Materialized("017"));
    v15.group_by_key().windowed_by(SlidingWindows("1ms")).count(Named());
};
#[optimize(reuse_ktable_source_topics, single_store_self_join)]
const P3099: Description = {
    stream(["t-1", "in2"], Consumed("03")).group_by_key(Grouped("Orders5-left")).count(Materialized("08").retention("30d").logging(false), Named("x_y7-repartition")).join(table("in9", Consumed("by-user11"), Materialized("totals10").versioned("7d")), _, _, Materialized("Z12").versioned("1d"), TableJoined("KSTREAM-MAP-0000000013")).left_join(table("t-14", Materialized().in_memory().logging(false).retention("30d")), _, _, Materialized("a-rather-longer-name-16").in_memory().logging(true).retention("30d"), TableJoined("-15"));
};
#[application_id = "app"]
#[optimize(reuse_ktable_source_topics, merge_repartition_topics)]
const P3108: Description = {
    let v3 = stream("in1", Consumed("02")).filter(_, Named());
    v3.foreach(_);
    v3.to("out1");
    v3.filter_not(_, Named("p.q4"));
    v3.to("out0");
    v3.map_values(_);
    v3.foreach(_);
    v3.flat_map_values(_);
    v3.print();
    v3.to(_, Produced("a-rather-longer-name-5"));
    v3.peek(_);
    v3.flat_map_values(_, Named());
    v3.filter(_);
    v3.to("in1");
    v3.map_values(_);
    v3.peek(_).map_values(_).map_values(_, Named("-6")).filter_not(_).to("out0");
    let v10 = key_value_store("by-user9");
    v3.join(table("Users_7").suppress(Suppressed("totals8").until_time_limit("7d")), _).process_values(_, [v10]).group_by(_, Grouped("x_y12-repartition")).cogroup(_).aggregate(_);
};
const P3118: Description = {
    let v5 = table("in1", Consumed("x_y2")).filter_not(_, Named()).group_by(_).count(Named("p.q3")).map_values(_, Named("Orders4"));
};
#[optimize(single_store_self_join)]
const P3137: Description = {
    global_store("by-user1", "in2", _);
    let v9 = stream(["Users_3", "in4", "in5", "Users_6", "in7", "in8"]).select_key(_);
};
const P3146: Description = {
    let v3 = table("t-1", Materialized("Z2").versioned("7d").logging(false).caching(false));
    let v3 = v3.filter_not(_).to_stream().filter_not(_);
};
#[optimize]
const P3149: Description = {
    let v4 = table("in1", Materialized("totals3-merge")).group_by(_);
    let v6 = v4.count(Materialized("by-user5"), Named());
    let v10 = v4.aggregate(_, _, _, Named("Z8-repartition"), Materialized("Orders9"));
};
#[optimize(reuse_ktable_source_topics)]
const P3151: Description = {
    stream(Pattern("logs1\\.\\d+")).select_key(_).flat_map_values(_, Named("totals2")).select_key(_).join(table("t-3", Materialized().in_memory(), Consumed("Orders4")), _, Joined("a-rather-longer-name-5")).flat_map(_, Named("p.q6"));
    let v8 = stream("Users_7").map(_);
};
const P3152: Description = {
    let v7 = stream("in1", Consumed("x_y2")).repartition(Repartitioned("04-this-join")).merge(stream("Users_5", Consumed("Z6")).repartition()).peek(_);
    let v10 = global_table("in8", Consumed("p.q9"));
    v7.left_join(v10, _, _, Named("p.q11")).foreach(_);
    let v13 = v7.to_table(Named("012"));
};
const P3170: Description = {
    let v4 = window_store("Orders3", "30s", "7d");
    let [b8, b9, b10] = stream("in1", Consumed("p.q2")).process_values(_, [v4]).split(Named("totals6-repartition")).branch(_).branch(_).branch(_, Branched("totals7")).no_default_branch();
    b8.select_key(_);
};
#[optimize]
const P3174: Description = {
    stream("Users_1").foreach(_, Named("KSTREAM-KEY-SELECT-0000000502"));
};
const P3194: Description = {
    let v7 = stream(["Users_1"]).group_by_key().count(Materialized().logging(false), Named("by-user3-repartition")).join(table("in4", Materialized().in_memory().logging(false)), _, Materialized().logging(true)).filter(_).to_stream(Named("a6-repartition"));
};
#[application_id = "app"]
#[optimize(reuse_ktable_source_topics)]
const P3222: Description = {
    stream("orders.v1").merge(stream(Pattern("logs2_[a-z]{2,}"), Consumed())).print();
    let v4 = stream("orders.v3");
};
#[optimize]
const P3247: Description = {
    let v3 = stream(["in1", "orders.v2"]).join(stream(["in1", "orders.v2"]), _, JoinWindows("30s"), StreamJoined().logging(false)).map(_);
};
const P3277: Description = {
    stream("orders.v1", Consumed("a-rather-longer-name-2")).foreach(_, Named());
};
#[optimize]
const P3284: Description = {
    let v2 = stream("in1").select_key(_);
    v2.to_table(Materialized("-3"));
    v2.left_join(v2, _, JoinWindows("60000ms"));
    let v5 = v2.flat_map(_).group_by(_, Grouped("by-user4"));
};
const P3291: Description = {
    stream("orders.v1", Consumed("-2")).merge(stream("Users_3"), Named("-4")).map_values(_).print();
};
#[optimize(single_store_self_join, merge_repartition_topics)]
const P3308: Description = {
    let v5 = global_table("orders.v3", Consumed("04"));
    stream("in1", Consumed("by-user2")).join(v5, _, _).join(v5, _, _, Named("Z6")).left_join(v5, _, _, Named("totals7")).flat_map(_, Named("p.q8")).foreach(_);
    let [b11] = stream("in9").split(Named("a-rather-longer-name-10")).branch(_).no_default_branch();
};
const P3314: Description = {
    let v4 = stream("in1").filter_not(_, Named()).group_by_key(Grouped("-2")).windowed_by(TimeWindows("1ms").grace("1d")).emit_strategy(OnWindowClose).reduce(_, Materialized().logging(false).caching(false), Named("a3"));
    let v6 = v4.suppress(Suppressed().until_window_closes()).map_values(_, Materialized("a-rather-longer-name-5").versioned("7d"));
};
const P3317: Description = {
    let v3 = stream("Users_1").group_by_key().count(Materialized().caching(false)).group_by(_).aggregate(_, _, _, Materialized("Orders2").caching(false).retention("30d"));
    let v5 = v3.left_join(v3, _, Materialized("a4").versioned("7d").logging(true));
};
const P3334: Description = {
    let v8 = stream("in1", Consumed()).peek(_, Named("02")).group_by_key(Grouped()).cogroup(_).cogroup(stream("t-3", Consumed("04")).group_by_key(Grouped()), _).cogroup(stream("Users_5", Consumed()).group_by_key(Grouped("a6")), _).aggregate(_, Materialized("totals7").versioned("7d").caching(false));
    let v10 = v8.join(v8, _, _, Materialized("x_y9"));
    let v11 = v8.filter(_, Named(), Materialized().logging(true).caching(true));
    let v12 = v8.map_values(_, Materialized().in_memory());
    stream("Users_13", Consumed("p.q14")).join(v12, _);
    v8.left_join(v11.suppress(Suppressed().until_time_limit("500ms")).map_values(_), _, Materialized().in_memory().caching(true)).join(table("in15", Materialized().retention("30d")), _, _, Materialized("-17"), TableJoined("p.q16")).suppress(Suppressed("KSTREAM-FILTER-0000000518").until_time_limit("60000ms"));
};
#[optimize(merge_repartition_topics)]
const P3402: Description = {
    let v14 = session_store("x_y13-this-join", "7d");
    let v16 = key_value_store("KSTREAM-SOURCE-0000000515");
    let v19 = stream(Pattern("logs1\\.\\d+"), Consumed("Orders2")).group_by(_, Grouped("KSTREAM-SINK-0000000503")).reduce(_, Materialized("Z5"), Named("a4")).outer_join(table("in6", Materialized("a9"), Consumed("totals8-repartition")), _, Named("KTABLE-AGGREGATE-STATE-STORE-0000000510"), Materialized("Z11")).transform_values(_, [v14, v16], Named("KSTREAM-X-000000017"), Materialized("KSTREAM-REDUCE-STATE-STORE-0000000518"));
    let v25 = stream("Users_20", Consumed("a-rather-longer-name-21")).left_join(v19, _, Joined("Z23-repartition")).group_by_key(Grouped("totals24"));
    v19.map_values(_, Named("026"));
};
#[optimize(merge_repartition_topics)]
const P3434: Description = {
    stream(Pattern("logs1_[a-z]{2,}"), Consumed()).flat_map_values(_, Named("by-user2")).left_join(stream("in3", Consumed("x_y4")), _, JoinWindows("7d"), StreamJoined("x_y5")).repartition().print(Printed("a-rather-longer-name-6"));
};
const P3437: Description = {
    let v4 = stream("in1", Consumed("02")).group_by_key(Grouped("-3"));
    table("orders.v5", Materialized("-7"), Consumed("-6")).filter(_, Named("08"), Materialized("p.q9")).outer_join(table("t-10", Consumed("x_y11"), Materialized("a12")).filter_not(_, Named("-13"), Materialized("-14").caching(true)), _, Named("-15"), Materialized("016")).to_stream(Named("x_y17"));
};
#[optimize]
const P3439: Description = {
    let v5 = stream("in1", Consumed("a2")).peek(_, Named("a-rather-longer-name-3")).filter(_, Named("Orders4"));
    v5.join(global_table("orders.v6", Consumed("Z7"), Materialized("-8").retention("30d").caching(false)), _, _, Named("a9")).to("out3", Produced("010"));
    let v5 = v5.group_by(_, Grouped("a-rather-longer-name-11")).reduce(_, Named("p.q12"), Materialized("Orders13").caching(true).in_memory().retention("30d")).group_by(_, Grouped("Orders14")).count(Materialized("015").versioned("7d").caching(false), Named("totals16"));
    let v17 = v5;
    v17.group_by(_, Grouped("totals18")).count(Materialized("x_y20").caching(false).retention("30d"), Named("019"));
    v17.to_stream(Named("-21"));
    v17.group_by(_, Grouped("a-rather-longer-name-22")).count(Named("totals23"), Materialized("totals24").retention("30d"));
    let v26 = window_store("totals25", "60000ms", "7d");
    v17.transform_values(_, [v26], Named("a27"), Materialized("by-user28"));
    let v30 = key_value_store("by-user29");
    v17.transform_values(_, [v26, v30], Materialized("-32").in_memory(), Named("p.q31"));
    let v45 = v5.group_by(_, Grouped("Orders33")).reduce(_, _, Named("035"), Materialized("034").versioned("7d").caching(false)).to_stream(Named("totals36")).join(stream("in37", Consumed("038")), _, JoinWindows("1h").before("0s"), StreamJoined("040").logging(true).store_name("-39")).merge(stream("t-41", Consumed("-42")).filter_not(_, Named("Orders43")), Named("by-user44"));
    let v53 = v45.filter_not(_, Named("totals46")).join(v45, _, JoinWindows("7d"), StreamJoined("-48").store_name("a-rather-longer-name-47")).left_join(global_table("in49", Consumed("x_y50"), Materialized("by-user51").in_memory().caching(false)), _, _, Named("Orders52"));
    let v56 = v17.filter(_, Named("p.q55"), Materialized("totals54").versioned("7d"));
    v56.group_by(_, Grouped("Orders57")).aggregate(_, _, _, Named("Z58"), Materialized("a59").caching(false).in_memory().retention("30d"));
    v56.group_by(_, Grouped("totals60"));
    v56.group_by(_, Grouped("Z61")).reduce(_, _, Materialized("-63").caching(true).logging(false), Named("Z62"));
    v56.transform_values(_, Named("p.q64"), Materialized("p.q65").caching(true).in_memory());
    let v68 = key_value_store("a67");
    let v70 = key_value_store("a-rather-longer-name-69");
    let v72 = key_value_store("by-user71");
    let v74 = key_value_store("Orders73");
    let v78 = global_table("in75", Consumed("-76"), Materialized("by-user77").caching(true));
    v53.process_values(_, [v26, v68, v70, v72, v74], Named("-66")).join(v78, _, _, Named("Z79")).flat_map(_, Named("Z80")).filter_not(_, Named("Orders81")).to("out0", Produced("totals82"));
    v56.group_by(_, Grouped("Z83"));
    let v87 = v5.group_by(_, Grouped("Z84")).aggregate(_, _, _, Named("by-user85"), Materialized("Orders86"));
    table("orders.v88", Materialized("a-rather-longer-name-89").versioned("7d").logging(false), Consumed("Z90")).to_stream(_, Named("totals91")).process(_, Named("Orders92")).filter_not(_, Named("by-user93")).map_values(_, Named("-94")).to("out3", Produced("Z95"));
    let v99 = stream("orders.v96", Consumed("Orders97")).group_by(_, Grouped("a98"));
    let v102 = v99.aggregate(_, _, Materialized("Orders100").versioned("7d").caching(false), Named("totals101"));
    let v103 = v99.cogroup(_).cogroup(v99, _);
    let v106 = v99.cogroup(_).cogroup(v99, _).cogroup(v99, _).aggregate(_, Materialized("a-rather-longer-name-105").logging(false), Named("a-rather-longer-name-104"));
};
#[optimize(merge_repartition_topics)]
const P3448: Description = {
    let v5 = key_value_store("p.q4-repartition");
    let v8 = stream("Users_1", Consumed()).group_by_key(Grouped("x_y2")).count(Materialized().caching(true)).filter_not(_, Materialized().caching(false)).transform_values(_, [v5], Materialized("KSTREAM-FILTER-0000000006").versioned("7d").logging(true)).transform_values(_, [v5], Named(), Materialized("07").versioned("7d").logging(false));
};
#[optimize(merge_repartition_topics, single_store_self_join)]
const P3453: Description = {
    let [b6, b7, b8] = stream(Pattern("logs1-.*"), Consumed("a-rather-longer-name-2")).split(Named("a3")).branch(_, Branched("a-rather-longer-name-4")).branch(_, Branched("-5")).default_branch();
    let v11 = stream("in9", Consumed("a-rather-longer-name-10"));
    let v18 = b6.process_values(_).merge(b7.left_join(table("t-12", Consumed("Orders13"), Materialized("-14").retention("30d")), _, Joined("-15")).select_key(_, Named("totals16")), Named("-17"));
    v18.group_by_key(Grouped("-19")).cogroup(_).cogroup(stream(Pattern("logs1-.*"), Consumed("Orders20")).group_by_key(Grouped("Orders21")), _).windowed_by(TimeWindows("5m").advance("1ms").grace("60000ms")).aggregate(_, Named("022"), Materialized().logging(true).in_memory());
};
const P3455: Description = {
    let v12 = key_value_store("by-user11-repartition");
    let v13 = stream(["orders.v1"], Consumed("Z2")).filter(_).left_join(table("in3", Materialized("totals5"), Consumed("x_y4")).to_stream(Named("x_y6")).to_table(Materialized("by-user7")), _, Joined("Orders8")).process(_, [v12], Named("p.q9"));
};
#[optimize(reuse_ktable_source_topics)]
const P3461: Description = {
    let v2 = stream("t-1");
    v2.repartition(Repartitioned()).map(_).map(_).flat_map(_).filter_not(_);
    v2.flat_map(_, Named());
};
const P3462: Description = {
    let v7 = table("in1", Consumed("Z3-repartition"), Materialized("-5-repartition")).group_by(_, Grouped("p.q6"));
    let v10 = v7.reduce(_, _, Materialized("p.q9").retention("30d"), Named("x_y8"));
    let v12 = v7.count(Materialized("Z11").logging(false));
    let v15 = v7.count(Named("Orders14"), Materialized("-13").versioned("7d").logging(false).caching(false));
};
const P3465: Description = {
    let [b8, b9] = stream("t-1", Consumed("x_y2")).map(_, Named("x_y3")).flat_map(_, Named("Orders4")).split(Named("05")).branch(_, Branched("x_y6")).default_branch(Branched("x_y7"));
};
#[optimize(single_store_self_join)]
const P3521: Description = {
    stream("in1", Consumed()).to("out1", Produced());
};
const P3526: Description = {
    let v7 = stream("orders.v1", Consumed("a2")).peek(_, Named("Z3")).group_by_key(Grouped("by-user4")).windowed_by(TimeWindows("5m")).count(Materialized("x_y6").caching(true).logging(true), Named("totals5"));
};
#[optimize(single_store_self_join)]
const P3570: Description = {
    let v2 = table("orders.v1").group_by(_, Grouped()).reduce(_, _, Materialized().in_memory().logging(false));
    let v3 = v2.map_values(_);
    let v7 = v2.left_join(v2, _, _, Materialized("AaAaBBAaAaAaAaAaAaAaAaq").versioned("7d").logging(false).caching(false), TableJoined("p.q6-repartition"));
    let v8 = v3.map_values(_, Named()).to_stream(_);
};
#[optimize(reuse_ktable_source_topics, merge_repartition_topics)]
const P3575: Description = {
    let v7 = stream("t-1").left_join(table("t-2"), _).to_table().transform_values(_, Named("COGROUPKSTREAM-AGGREGATE-STATE-STORE-0000000503")).left_join(table("in4", Consumed("x_y5")), _, Materialized(), Named("AaBBBBAaAaAaAaAaAaAaAa"));
};
const P3580: Description = {
    let v8 = stream("in1", Consumed("KSTREAM-SOURCE-0000000502")).group_by_key(Grouped("-3")).windowed_by(TimeWindows("1h")).count(Materialized("by-user7-repartition").logging(false), Named("05-repartition"));
    let v12 = v8.left_join(v8, _, _, TableJoined("totals9"), Materialized("p.q11-repartition"));
    let v14 = window_store("Orders13", "1h", "7d");
    let v17 = v8.transform_values(_, [v14], Named("totals15"), Materialized("-16"));
    let v27 = v8.join(v8.left_join(v12.group_by(_, Grouped("Z19-repartition")).count(Named("020"), Materialized("p.q22-repartition").logging(false)), _, Named("KSTREAM-X-00000000023"), Materialized("by-user24")), _, Named("Z25"), Materialized("totals26"));
    let v32 = stream("orders.v28", Consumed("Orders30-repartition")).map(_, Named("a31"));
    v32.peek(_, Named("033")).group_by_key(Grouped("Z34")).aggregate(_, _, Materialized("totals35").versioned("7d"), Named("a-rather-longer-name-36"));
    v32.map_values(_, Named("Orders37")).left_join(v32, _, JoinWindows("1ms"), StreamJoined("-40").store_name("a-rather-longer-name-39-merge"));
    let v41 = v32;
    v41.peek(_, Named("KSTREAM-X-00000000042"));
    v41.peek(_, Named("-43"));
    v41.map(_, Named("045-repartition"));
    v41.select_key(_, Named("p.q46"));
    v41.join(v17.join(v8.group_by(_, Grouped("048-repartition")).aggregate(_, _, _, Named("x_y51"), Materialized("Z50-repartition").versioned("7d")), _, Materialized("-54").caching(false), Named("053-repartition")), _, Joined("056-repartition"));
    v41.process(_, [v14], Named("x_y58-repartition"));
    v41.to("out1", Produced("KSTREAM-FILTER-0000000559"));
    v41.flat_map(_, Named("KSTREAM-AGGREGATE-0000000560"));
    v41.flat_map(_, Named("Z62-source"));
    v41.select_key(_, Named("by-user63"));
    v41.to("out0", Produced("p.q65-repartition"));
    v41.filter(_, Named("Orders67-repartition"));
    v41.left_join(global_table("Users_68", Materialized("p.q70").in_memory(), Consumed("-69")), _, _, Named("a-rather-longer-name-72-repartition"));
    v41.process(_, [v14], Named("073"));
    v41.repartition(Repartitioned("-75-repartition"));
    v41.to("out3", Produced("076"));
    v41.to("out3", Produced("x_y77"));
    v41.flat_map(_, Named("079-repartition"));
    v41.join(table("Users_80", Consumed("totals81"), Materialized("p.q82")).suppress(Suppressed("083").until_time_limit("1ms")).suppress(Suppressed("x_y84").until_time_limit("1d").logging(true)), _, Joined("KTABLE-SOURCE-0000000585"));
    v41.map_values(_, Named("-86"));
    v41.foreach(_, Named("Orders87"));
};
#[optimize(merge_repartition_topics)]
const P3587: Description = {
    let v2 = stream("in1").group_by_key().windowed_by(TimeWindows("1h"));
    let v5 = v2.emit_strategy(OnWindowUpdate).aggregate(_, _, Named("Orders3"), Materialized("a-rather-longer-name-4"));
    let v7 = v2.reduce(_, Materialized("by-user6"));
    let v8 = v2.reduce(_, Materialized());
    stream("in9").join(v8, _);
};
#[optimize(merge_repartition_topics)]
const P3594: Description = {
    stream("Users_1", Consumed()).map(_, Named("KSTREAM-AGGREGATE-0000000003")).group_by(_).cogroup(_).cogroup(stream(Pattern("logs2_[a-z]{2,}")).group_by_key().count(Materialized("KSTREAM-AGGREGATE-0000000003").caching(false).retention("1d").in_memory()).to_stream(Named("by-user3")).group_by_key(Grouped("x_y4")), _).cogroup(stream("Users_1", Consumed("05")).select_key(_).group_by_key(), _).windowed_by(SessionWindows("5m").grace("500ms"));
};
const P3599: Description = {
    let [b9, b10] = stream("Users_1", Consumed("02")).group_by_key(Grouped("totals3")).windowed_by(TimeWindows("7d")).count(Materialized("p.q5").retention("30d"), Named("a4")).to_stream(Named("x_y6")).split(Named("Orders7")).branch(_).default_branch(Branched("a-rather-longer-name-8"));
    let v12 = b9.merge(b9, Named("Orders11"));
    v12.to("out0", Produced("013"));
    v12.flat_map(_, Named("a14"));
    v12.flat_map(_, Named("a15"));
    v12.to("out1", Produced("-16"));
    v12.repartition(Repartitioned("Orders17"));
    v12.left_join(table("in18", Materialized("by-user19").versioned("7d"), Consumed()), _, Joined("p.q20").grace("1ms"));
    v12.flat_map(_, Named("021"));
    v12.map(_);
    v12.to_table(Materialized("Orders23").logging(false), Named("p.q22"));
    v12.join(b9.map(_, Named("by-user24")), _, JoinWindows("1d").grace("0s"), StreamJoined("-26").store_name("025"));
    v12.flat_map(_, Named());
    v12.to("out1", Produced("Orders27"));
    v12.select_key(_, Named("Orders28"));
    v12.group_by(_, Grouped("by-user29"));
    v12.print(Printed("Z30"));
    v12.join(v12.join(table("t-31", Materialized("p.q32")).join(table("orders.v33", Consumed("totals34"), Materialized("a35")), _, Materialized().retention("30d")), _), _, JoinWindows("30s").before("7d"), StreamJoined("p.q37").store_name("036"));
    v12.group_by(_, Grouped("-38")).reduce(_, Materialized().caching(true).retention("30d"), Named("totals39"));
    v12.to("out0", Produced("Z40"));
};
#[optimize(reuse_ktable_source_topics, single_store_self_join)]
const P3616: Description = {
    let v3 = stream("Users_1", Consumed()).select_key(_, Named("a-rather-longer-name-2"));
    stream("in4");
    v3.select_key(_).select_key(_, Named("a5")).to("out1", Produced("a6"));
    stream("in7").select_key(_, Named("x_y8")).select_key(_, Named("x_y9")).to("out1");
    global_store("p.q10", "Users_11", _, Consumed("p.q12"));
    v3.to("out3");
};
const P3625: Description = {
    let v7 = table("orders.v1", Materialized("a3"), Consumed("02")).group_by(_, Grouped("Z4")).aggregate(_, _, _, Named("x_y5"), Materialized("06"));
    let v9 = key_value_store("08");
    let v12 = v7.transform_values(_, [v9], Materialized("-11"), Named("p.q10"));
    let v18 = v7.left_join(v12.to_stream(Named("013")).to_table(Materialized("Z15"), Named("-14")), _, _, Materialized("totals17").logging(false), TableJoined("totals16"));
    let v20 = v7.suppress(Suppressed("KSTREAM-X-000000019").until_time_limit("1h"));
    let v41 = stream("in21", Consumed("a-rather-longer-name-22")).filter_not(_, Named("-23")).join(table("t-24", Consumed("a-rather-longer-name-25"), Materialized("by-user26")), _, Joined("a27")).join(v20.outer_join(v18.to_stream(Named("by-user28")).to_table(Named("by-user29"), Materialized("p.q30")), _, Materialized("KTABLE-AGGREGATE-STATE-STORE-0000000032"), Named("Orders31")), _, Joined("a33")).flat_map(_, Named("Orders34")).left_join(stream(["Users_35", "in36"], Consumed("Z37")).left_join(v18, _, Joined("a38")), _, JoinWindows("1ms"), StreamJoined("040").store_name("039"));
    let v43 = v12.suppress(Suppressed("totals42").logging(false).until_time_limit("60000ms"));
    let v50 = v41.to_table(Named("x_y44"), Materialized("045").caching(false)).to_stream(Named("Z46")).group_by_key(Grouped("-47")).aggregate(_, _, Named("p.q48"), Materialized("-49").retention("30d"));
    let v53 = v18.to_stream(Named("KSTREAM-0000000551")).join(v43, _, Joined("totals52"));
    v53.to("t-24", Produced("x_y54"));
};
#[optimize(merge_repartition_topics)]
const P3636: Description = {
    stream(Pattern("logs1-.*"), Consumed("-2")).filter(_, Named("x_y3")).print(Printed("04"));
};
#[application_id = "app"]
#[optimize(reuse_ktable_source_topics)]
const P3652: Description = {
    let v7 = table("t-1", Materialized().caching(false).logging(false)).to_stream(Named("totals2")).to_table(Materialized("a4-sink")).group_by(_, Grouped("-5")).aggregate(_, _, _, Named("Orders6"), Materialized().in_memory().logging(false));
    let v12 = v7.join(v7.outer_join(v7, _, Materialized("p.q8").versioned("7d").logging(true).caching(false), Named("-9")), _, Named("Z10"), Materialized().caching(false).logging(false).in_memory()).filter(_, Named("Z11"));
    let v15 = v7.map_values(_, Named("a-rather-longer-name-13")).filter(_, Named("-14"));
    let v22 = v12.group_by(_, Grouped()).count(Materialized().in_memory().logging(false), Named("by-user16")).outer_join(v7.group_by(_, Grouped("a17")).count(Named("totals18"), Materialized().in_memory().retention("30d").logging(true)), _, Materialized("-19").versioned("7d").logging(false).caching(false), Named()).group_by(_, Grouped("a20")).count(Materialized("021").caching(false).logging(true));
    let [b27, b28] = stream("in23", Consumed()).split(Named("totals24")).branch(_, Branched("Orders25")).default_branch(Branched("totals26"));
};
#[optimize(single_store_self_join)]
const P3676: Description = {
    let v2 = table("t-1", Materialized().caching(false).retention("30d"), Consumed());
    v2.to_stream();
    v2.transform_values(_, Named("totals3"), Materialized().logging(false));
    v2.map_values(_);
    v2.filter(_);
    v2.map_values(_);
    v2.filter_not(_);
    v2.transform_values(_, Materialized("p.q5"), Named("KSTREAM-AGGREGATE-STATE-STORE-0000000504"));
    v2.group_by(_).reduce(_, _, Materialized(), Named());
    v2.group_by(_).reduce(_, _, Materialized().logging(false));
    let v12 = global_table("orders.v8", Materialized("Orders11-repartition"), Consumed("09"));
    let v13 = v2.to_stream(Named("p.q6")).merge(stream("in7").join(v2.filter_not(_), _)).left_join(v12, _, _, Named());
};
const P3683: Description = {
    let v7 = stream("Users_1", Consumed("a2")).group_by_key().windowed_by(TimeWindows("1h").grace("0s")).reduce(_, Named("BBBBAaAaAaAaAaAaAaAaAa"), Materialized("AaAaBBAaAaAaAaAaAaAaAa1")).left_join(table("in5", Consumed("AaBBBBAaAaAaAaAaAaAaAa"), Materialized().retention("30d")), _);
};
const P3685: Description = {
    let v14 = table("t-1").transform_values(_, Named("x_y2")).join(table("in3", Consumed("Z4"), Materialized("Orders5")).map_values(_), _, _).outer_join(table("in6", Materialized("09"), Consumed("Z8-store")).filter(_), _, Materialized("Orders10")).join(table("t-11", Materialized("totals13-repartition"), Consumed()).filter(_).map_values(_), _).map_values(_, Materialized());
    let v22 = v14.filter_not(_, Materialized("x_y16"), Named("015")).filter(_, Named("p.q17")).left_join(v14, _, Named("totals18"), Materialized("a20-repartition")).filter_not(_, Materialized("totals21"));
};
const P3699: Description = {
    stream("orders.v1", Consumed("Z3-repartition")).select_key(_, Named("-4")).peek(_, Named("p.q5")).filter_not(_, Named("totals6"));
};
const P3702: Description = {
    let v2 = stream("in1").filter_not(_).to_table(Named(), Materialized().in_memory());
};
#[application_id = "app"]
const P3726: Description = {
    let v12 = stream("in1", Consumed("-3-source")).repartition(Repartitioned("Orders4")).group_by(_, Grouped("KSTREAM-MAP-0000000505")).aggregate(_, _, Materialized("08-this-join").retention("30d").in_memory(), Named("a6")).map_values(_, Materialized().logging(false).caching(false), Named()).group_by(_, Grouped("totals9")).count(Materialized("x_y11-repartition").versioned("7d").logging(true), Named());
};
#[optimize(merge_repartition_topics)]
const P3729: Description = {
    global_store("a-rather-longer-name-1", "Users_2", _, Consumed("p.q3"));
};
#[application_id = "app"]
#[optimize(merge_repartition_topics)]
const P3732: Description = {
    let v4 = stream(Pattern("logs1\\.\\d+")).group_by_key(Grouped()).windowed_by(TimeWindows("7d").grace("1h")).reduce(_, Materialized().retention("30d").logging(false), Named("Orders3-repartition"));
    let v7 = v4.group_by(_, Grouped("Z5")).reduce(_, _, Materialized("Z6").logging(true), Named());
    stream(Pattern("logs1\\.\\d+"), Consumed("a-rather-longer-name-8")).join(v7, _);
    let v9 = v4.suppress(Suppressed().until_window_closes().logging(true));
    stream("orders.v10", Consumed("Orders11")).join(v9, _);
    let v13 = session_store("Orders12", "7d");
    let v15 = key_value_store("Orders14");
    let v17 = v4.transform_values(_, [v13, v15], Materialized().retention("30d").in_memory(), Named("totals16"));
    stream("in18", Consumed("-20-repartition")).join(v17, _);
    stream("in21").join(v9.outer_join(v9.to_stream().to_table(Named("a23-repartition"), Materialized().caching(false)), _, Materialized("KSTREAM-0000000524").versioned("7d").logging(true), Named("p.q25")), _, Joined("totals26").grace("0s")).flat_map_values(_).to("out2", Produced("a27"));
    let v31 = stream("orders.v28", Consumed("Z30-repartition"));
    let v33 = key_value_store("KSTREAM-REDUCE-STATE-STORE-0000000032");
    let v35 = key_value_store("KTABLE-SOURCE-0000000034");
    let v37 = window_store("p.q36", "30s", "7d");
    let v43 = key_value_store("Orders42");
    let v45 = window_store("by-user44", "1d", "7d");
    let v53 = v7.transform_values(_, [v15, v13, v33, v35, v37], Materialized("p.q38").in_memory().retention("30d")).outer_join(v9.suppress(Suppressed("a39").until_time_limit("500ms")).suppress(Suppressed("x_y40").until_window_closes()), _, Materialized().logging(true).retention("30d")).outer_join(v4.outer_join(v17, _, Materialized().retention("30d").in_memory(), Named("Z41")).transform_values(_, [v33, v43, v45, v37, v15], Named("a46"), Materialized("p.q47").in_memory()), _, Materialized("COGROUPKSTREAM-AGGREGATE-STATE-STORE-0000000049"), Named("-48")).outer_join(v17, _, Named("by-user51"), Materialized("Orders50").versioned("7d").caching(false)).transform_values(_, [v33, v13, v15], Materialized("Orders52").caching(false));
    v31.peek(_, Named("KSTREAM-X-000000054")).to("out1", Produced("x_y56-repartition"));
    let v62 = stream("in21").merge(v31.flat_map(_, Named("KSTREAM-FILTER-0000000057")), Named("058")).map_values(_, Named("KSTREAM-REDUCE-STATE-STORE-0000000059")).filter(_).outer_join(v31.outer_join(v31.flat_map_values(_), _, JoinWindows("500ms"), StreamJoined("Orders61-repartition")), _, JoinWindows("5m").grace("1ms"), StreamJoined().logging(false));
};
#[optimize]
const P3741: Description = {
    let v2 = stream("Users_1", Consumed()).group_by_key().count(Named(), Materialized());
    let v4 = v2.outer_join(v2, _).map_values(_).join(v2.outer_join(table("in3"), _), _).to_stream(Named());
    v4.left_join(v4, _, JoinWindows("60000ms"), StreamJoined()).left_join(v2, _).flat_map(_);
};
#[application_id = "app"]
#[optimize(single_store_self_join, reuse_ktable_source_topics)]
const P3786: Description = {
    let [b2, b3, b4] = stream("in1").split().branch(_).branch(_).default_branch();
    let v5 = b4.repartition();
    v5.repartition(Repartitioned().partitions(4));
    let v7 = key_value_store("06");
    v5.process_values(_, [v7]);
    v5.flat_map(_, Named());
    v5.foreach(_);
    v5.to("out2", Produced());
    v5.repartition();
    v5.left_join(global_table("t-8", Consumed()), _, _);
    v5.foreach(_);
    v5.outer_join(v5, _, JoinWindows("500ms"));
    v5.peek(_);
    v5.to("out1");
    v5.process_values(_);
    v5.map(_);
    v5.outer_join(v5, _, JoinWindows("1h").before("1h"), StreamJoined().logging(true));
    v5.print();
    v5.join(table("t-9", Materialized("-10").versioned("7d").logging(false)), _, Joined().grace("500ms"));
    v5.join(table("orders.v11", Materialized().caching(true).in_memory().logging(false).retention("30d")).group_by(_).reduce(_, _, Materialized("x_y12").versioned("7d")), _, Joined().grace("0s"));
    v5.map(_);
    v5.to(_);
    v5.filter_not(_);
    v5.to("out3");
    let v14 = key_value_store("p.q13");
    v5.process(_, [v7, v14]);
    v5.to("out3");
    let v16 = key_value_store("Z15");
    v5.process_values(_, [v16]);
};
const P3798: Description = {
    let v4 = stream(["in1", "orders.v2", "Users_3"], Consumed()).group_by_key().reduce(_, Materialized().retention("30d"), Named());
};
#[application_id = "app"]
const P3818: Description = {
    let v8 = table("t-1", Materialized("-2")).group_by(_, Grouped("p.q3")).aggregate(_, _, _, Named("Z4"), Materialized("a5")).transform_values(_, Named("totals6"), Materialized("a7").logging(false));
    let v14 = key_value_store("x_y13");
    let v16 = session_store("Orders15", "7d");
    v8.map_values(_, Materialized("by-user9").logging(false)).transform_values(_, Materialized("a-rather-longer-name-11"), Named("010")).suppress(Suppressed("a12").logging(true).until_time_limit("1h")).transform_values(_, [v14, v16], Named("a17"), Materialized().caching(false).logging(false).retention("30d"));
};
const P3845: Description = {
    global_store("Orders1", "t-2", _, Consumed("p.q3"));
};
const P3847: Description = {
    let v9 = stream("in1", Consumed("-2")).map(_, Named("a-rather-longer-name-3")).left_join(stream("in4", Consumed("x_y5")), _, JoinWindows("5m").after("1d"), StreamJoined("a7").store_name("by-user6").logging(false)).select_key(_, Named("totals8"));
};
#[optimize]
const P3909: Description = {
    let [b4, b5] = stream("in1", Consumed("a-rather-longer-name-2")).select_key(_).split().branch(_, Branched("by-user3")).branch(_).no_default_branch();
    b4.group_by_key().aggregate(_, _, Materialized("Z8-repartition").retention("30d").caching(true).in_memory(), Named("x_y6")).filter(_).filter_not(_);
};
#[optimize(merge_repartition_topics)]
const P3925: Description = {
    let v5 = stream("Users_1", Consumed("a2")).to_table(Named("03"), Materialized("a4"));
    let [b11] = stream("orders.v6", Consumed("x_y7")).repartition(Repartitioned("p.q8")).split(Named("p.q9")).branch(_, Branched("a10")).no_default_branch();
};
const P3929: Description = {
    stream(["Users_1", "in2"], Consumed("totals3")).to(_, Produced("04"));
    let v17 = stream("Users_5", Consumed("p.q6")).left_join(table("in7", Materialized("totals9"), Consumed("x_y8")), _, Joined("p.q10")).outer_join(stream(["t-11"], Consumed("by-user12")), _, JoinWindows("1h"), StreamJoined("014").logging(false).store_name("x_y13")).group_by_key().windowed_by(SessionWindows("60000ms")).emit_strategy(OnWindowUpdate).reduce(_, Named("by-user15"), Materialized("-16"));
    let v23 = stream("in18", Consumed("Orders19")).group_by_key().cogroup(_).cogroup(stream("in20", Consumed("p.q21")).group_by_key(Grouped("x_y22")), _).windowed_by(SessionWindows("1h")).aggregate(_, _, Named(), Materialized().logging(true));
    let v38 = v17.join(v23.join(table("in24", Consumed("x_y25"), Materialized("026")).join(table("Users_27", Materialized("Orders29"), Consumed("p.q28")), _, Materialized().caching(true), Named("totals30")), _, Named("p.q31"), Materialized("Orders32").retention("30d")).group_by(_, Grouped("a-rather-longer-name-33")).reduce(_, _, Materialized("Orders35"), Named("by-user34")), _, _, Materialized("a37").caching(false).retention("30d"), TableJoined("Z36"));
    v23.left_join(v23, _, _, Materialized("p.q40"), TableJoined("p.q39")).left_join(v38, _, _, Materialized("042").caching(true), TableJoined("x_y41")).outer_join(v38, _, Materialized("a44").in_memory(), Named("x_y43"));
};
#[optimize(merge_repartition_topics)]
const P3952: Description = {
    let v7 = stream("t-1").filter_not(_).flat_map_values(_, Named("p.q2")).to_table(Named("03"), Materialized("p.q4").logging(false).caching(false)).suppress(Suppressed().until_time_limit("60000ms")).group_by(_, Grouped("-5")).count(Materialized("Orders6").versioned("7d").caching(true));
};
const P3967: Description = {
    let v7 = stream("Users_1", Consumed("-3-repartition")).group_by_key(Grouped("p.q4")).aggregate(_, _, Named("KSTREAM-AGGREGATE-STATE-STORE-0000000006"), Materialized("Z5").versioned("7d").caching(false));
    let v10 = v7.filter(_, Named("x_y9-repartition"));
    let v13 = v7.map_values(_, Named("Orders12-repartition"));
    let v24 = stream("Users_14", Consumed("-15")).flat_map(_, Named("totals16")).merge(stream("in17", Consumed("Orders19-repartition")).repartition(Repartitioned("020")).select_key(_, Named("Z22-repartition")), Named("totals23"));
};
#[optimize]
const P3974: Description = {
    let v5 = stream("t-1", Consumed("AaBBAaAaAaAaAaAaAaAaAaq")).filter(_, Named("BBBBAaAaAaAaAaAaAaAaAa")).peek(_, Named("AaAaBBAaAaAaAaAaAaAaAa1")).select_key(_);
};
const P4015: Description = {
    stream("in1", Consumed("Z2"));
    let v5 = stream("in1", Consumed("x_y3")).filter(_, Named("KSTREAM-SINK-0000000004"));
    let v14 = window_store("p.q13", "7d", "7d");
    let v16 = session_store("-15", "7d");
    let v24 = v5.to_table(Named("a7-repartition-filter"), Materialized("a-rather-longer-name-8")).to_stream(Named("p.q9")).repartition(Repartitioned("totals10")).outer_join(v5.process_values(_, [v14, v16], Named("x_y12-repartition")).to_table(Named("KSTREAM-X-000000017")).to_stream(Named("p.q19-sink")), _, JoinWindows("7d"), StreamJoined("p.q23-repartition").store_name("x_y21-repartition"));
    let v31 = key_value_store("x_y30-repartition");
    v5.join(v5.map_values(_, Named("Orders26-repartition")).process_values(_, [v14, v16, v31], Named("Z28-repartition")), _, JoinWindows("60000ms"), StreamJoined("a-rather-longer-name-34-repartition").store_name("Z32")).to("out2", Produced("a35"));
};
const P4019: Description = {
    let v6 = key_value_store("05");
    let v12 = stream("orders.v1", Consumed("totals2")).process_values(_, [v6], Named("by-user4-repartition")).to_table(Named("07"), Materialized("-8").logging(false)).map_values(_, Named("-9"), Materialized("totals10")).to_stream(Named("KSTREAM-KEY-SELECT-0000000511"));
};
#[optimize]
const P4020: Description = {
    let v3 = stream("t-1", Consumed("Z2"));
    let v7 = v3.peek(_, Named()).to_table(Named()).filter_not(_, Materialized().in_memory(), Named("-4")).suppress(Suppressed("p.q5").until_time_limit("30s")).group_by(_, Grouped("p.q6"));
    let v10 = session_store("totals9", "7d");
    let v17 = v3.process(_, [v10], Named("-8")).select_key(_, Named("-11")).merge(v3.map(_, Named("by-user12")), Named("x_y13")).merge(stream("orders.v14", Consumed("a-rather-longer-name-15")).process_values(_, [v10]), Named("016"));
    v17.group_by(_, Grouped("x_y18")).windowed_by(SessionWindows("7d")).aggregate(_, _, _, Named("019"), Materialized("x_y20").logging(true).caching(false));
    let v26 = v7.reduce(_, _, Materialized("021").versioned("5m").caching(false), Named("totals22")).map_values(_, Materialized("totals24").caching(false).logging(false), Named("Orders23")).group_by(_, Grouped("a-rather-longer-name-25"));
};
const P4042: Description = {
    let v3 = stream("in1", Consumed("Z2"));
    v3.repartition().repartition(Repartitioned("a4")).process_values(_, Named("p.q6-changelog")).to("out1", Produced("totals7"));
};
#[optimize(merge_repartition_topics, reuse_ktable_source_topics)]
const P4053: Description = {
    let v3 = table("in1", Consumed("a-rather-longer-name-2"));
    let v17 = stream(["t-4", "t-5", "in6", "Users_7"]).merge(stream("Users_8").join(v3, _, Joined("p.q9"))).peek(_).flat_map(_, Named("p.q10")).left_join(v3.join(v3, _, Named("a-rather-longer-name-11")).outer_join(v3.join(v3, _, _, Materialized("totals12")), _, Materialized("KSTREAM-FILTER-0000000013")), _, Joined()).left_join(v3.to_stream(_, Named("a14")).to_table(Named("by-user15")), _, Joined("by-user16"));
};
const P4057: Description = {
    let v5 = key_value_store("p.q4");
    let v7 = key_value_store("x_y6");
    let v9 = key_value_store("totals8");
    let v12 = stream(Pattern("logs1-.*"), Consumed()).process(_).to_table(Named(), Materialized("x_y2").versioned("7d").logging(true)).filter(_, Materialized().caching(false)).join(table("t-3", Materialized().caching(true)).transform_values(_, [v5, v7, v9], Materialized("p.q10").versioned("7d"), Named("totals11")), _, _, Materialized().caching(true).in_memory());
};
#[optimize(merge_repartition_topics)]
const P4073: Description = {
    let v3 = stream("t-1", Consumed()).map_values(_).left_join(table("in2").suppress(Suppressed().until_time_limit("1h")), _).group_by_key().count().suppress(Suppressed().until_time_limit("5m"));
};
#[optimize(single_store_self_join, merge_repartition_topics)]
const P4080: Description = {
    table("in1", Consumed("a-rather-longer-name-2"), Materialized().in_memory()).filter(_, Materialized("KSTREAM-REDUCE-STATE-STORE-0000000003").versioned("1ms"), Named("a-rather-longer-name-4"));
    let v12 = stream("in5", Consumed("by-user6")).flat_map(_, Named("Z7")).select_key(_, Named("by-user8")).left_join(global_table("in9", Consumed("-10"), Materialized("a-rather-longer-name-11")), _, _);
};
#[optimize(merge_repartition_topics, reuse_ktable_source_topics)]
const P4097: Description = {
    let v4 = stream("orders.v1", Consumed("x_y3-repartition"));
    let v22 = v4.join(table("in5", Materialized("by-user9-repartition"), Consumed("Orders7-repartition")), _, Joined("p.q11-repartition")).join(table("t-12", Consumed("a-rather-longer-name-13"), Materialized("a-rather-longer-name-14")), _).merge(stream(["Users_15", "in16"], Consumed("017")).map_values(_), Named("019-repartition")).merge(v4, Named("totals20")).filter(_, Named("a-rather-longer-name-21"));
};
const P4108: Description = {
    let v4 = key_value_store("03");
    let v8 = stream("Users_1", Consumed()).process(_, [v4], Named("totals2")).filter(_, Named()).process(_, [v4], Named("a-rather-longer-name-5")).process(_, [v4], Named("x_y6")).repartition(Repartitioned("KSTREAM-MAP-0000000007"));
};
#[optimize]
const P4147: Description = {
    table("t-1", Materialized("KSTREAM-0000000007").in_memory()).to_stream(Named("Z2")).filter(_);
};
#[optimize(merge_repartition_topics, single_store_self_join)]
const P4165: Description = {
    stream("in1").print(Printed("a2"));
};
#[optimize(single_store_self_join)]
const P4168: Description = {
    let v3 = stream("orders.v1", Consumed("Z2")).group_by(_, Grouped());
    let v5 = v3.windowed_by(SlidingWindows("30s")).aggregate(_, _, Materialized().retention("30d"), Named("04"));
    stream("Users_6", Consumed("p.q7")).join(v5, _);
    let v10 = v3.count(Named("totals9"), Materialized("Orders8").versioned("7d").logging(true).caching(false));
    stream("orders.v11").join(v10, _);
    let v15 = v10.to_stream(Named("x_y12")).group_by_key(Grouped("a13")).cogroup(_).cogroup(v3, _).cogroup(v3, _).aggregate(_, Materialized("-14").versioned("7d").logging(false));
};
#[optimize(single_store_self_join)]
const P4177: Description = {
    let v7 = stream("t-1", Consumed("a2")).filter_not(_).process_values(_, Named("p.q3")).peek(_, Named()).merge(stream("in4").flat_map_values(_, Named("a5")).map(_, Named("a-rather-longer-name-6")), Named());
};
const P4227: Description = {
    let v5 = key_value_store("a4");
    let v7 = key_value_store("a-rather-longer-name-6");
    let v10 = stream("Users_1", Consumed("x_y2")).process_values(_, [v5, v7], Named("03")).group_by_key().windowed_by(SlidingWindows("60000ms")).emit_strategy(OnWindowUpdate).aggregate(_, _, Named("p.q8"), Materialized("-9").logging(false));
};
const P4273: Description = {
    let v4 = stream("in1", Consumed("Orders2")).flat_map_values(_, Named("-3"));
    v4.outer_join(v4, _, JoinWindows("500ms"));
    v4.process(_, Named("05"));
    v4.outer_join(v4, _, JoinWindows("30s"), StreamJoined().store_name("Z6"));
    v4.merge(v4.join(stream("Users_7", Consumed("x_y8")).flat_map_values(_, Named("x_y9")), _, JoinWindows("1d"), StreamJoined("totals11").store_name("a10")), Named("012"));
    v4.flat_map_values(_, Named("totals13"));
    v4.print(Printed("-14"));
    let v17 = key_value_store("p.q16");
    v4.process(_, [v17], Named("x_y15"));
    v4.map(_, Named("Z18"));
    v4.print(Printed("totals19"));
    v4.to("out3", Produced("totals20"));
    v4.to("out2", Produced("x_y21"));
    let v24 = window_store("a23", "5m", "7d");
    let v26 = key_value_store("025");
    let v28 = key_value_store("Orders27");
    let v30 = key_value_store("Z29");
    let v32 = window_store("a31", "1d", "7d");
    v4.process_values(_, [v24, v26, v28, v30, v32], Named("Z22"));
    let v39 = v4.merge(v4.left_join(global_table("in33", Materialized("Orders35"), Consumed("Z34")), _, _, Named("totals36")), Named("by-user37")).process_values(_, [v17]).map_values(_, Named("a-rather-longer-name-38"));
    let v42 = v39.process_values(_, [v28, v30, v32], Named("x_y40")).outer_join(v4, _, JoinWindows("5m"), StreamJoined().store_name("Z41"));
    v42.join(table("in43", Consumed("-44"), Materialized("045")), _).group_by_key(Grouped("Z46")).cogroup(_).cogroup(stream("in47", Consumed("a-rather-longer-name-48")).group_by_key(Grouped("Z49")), _).cogroup(stream("Users_50", Consumed("Z51")).group_by(_, Grouped("Z52")), _).aggregate(_, Materialized("p.q54"), Named("-53"));
    let v58 = global_table("in55", Materialized("a-rather-longer-name-57"), Consumed("056"));
    let v62 = key_value_store("Orders61");
    let v72 = session_store("by-user71", "7d");
    let v74 = key_value_store("x_y73");
    let v76 = session_store("a-rather-longer-name-75", "7d");
    let v78 = session_store("-77", "7d");
    let v80 = key_value_store("by-user79");
    let v82 = session_store("Z81", "7d");
    let v84 = window_store("083", "30s", "7d");
    let v86 = session_store("a85", "7d");
    let v88 = key_value_store("-87");
    let v90 = window_store("a89", "30s", "7d");
    v4.left_join(v58, _, _, Named("p.q59")).outer_join(v42.process(_, [v62, v24], Named("by-user60")), _, JoinWindows("500ms"), StreamJoined("064").store_name("totals63")).merge(v4.left_join(v42.outer_join(v42, _, JoinWindows("500ms"), StreamJoined("a66").store_name("p.q65")), _, JoinWindows("60000ms"), StreamJoined("068").store_name("x_y67")), Named("-69")).process_values(_, [v72, v74, v76, v32, v30, v24, v26, v78, v80, v82, v84, v86, v88, v90], Named("totals70")).group_by(_, Grouped("a-rather-longer-name-91")).reduce(_, Materialized("093"), Named("092"));
    v4.group_by_key(Grouped("a94")).count(Named("-95"), Materialized("Orders96")).to_stream(Named("097")).to("out0", Produced("Z98"));
    v4.left_join(v4, _, JoinWindows("500ms"), StreamJoined("-100").store_name("by-user99")).group_by(_, Grouped("0101"));
    let v105 = table("in102", Materialized("by-user104"), Consumed("Orders103"));
    let v106 = v39;
    v106.filter_not(_, Named("Z107")).outer_join(v39.group_by(_, Grouped("a-rather-longer-name-108")).windowed_by(SessionWindows("30s")).emit_strategy(OnWindowUpdate).count(Named("totals109"), Materialized("-110")).to_stream(_, Named("Z111")), _, JoinWindows("500ms"), StreamJoined().store_name("Orders112"));
    v106.left_join(stream("in113", Consumed("by-user114")).left_join(stream("Users_115", Consumed("p.q116")), _, JoinWindows("30s"), StreamJoined("totals118").store_name("x_y117")), _, JoinWindows("60000ms"), StreamJoined("Orders120").store_name("a119"));
    v106.flat_map_values(_, Named("-121")).left_join(table("t-122", Consumed("totals123"), Materialized("0124")), _, Joined("totals125"));
};
#[application_id = "app"]
#[optimize(reuse_ktable_source_topics)]
const P4281: Description = {
    let v10 = table("Users_1", Materialized().logging(false)).left_join(table("in2", Consumed(), Materialized("Z3").caching(false).logging(true).in_memory()), _, Named("x_y4"), Materialized("by-user5").logging(true)).outer_join(table("orders.v6", Materialized().retention("30d")).filter(_, Named("07"), Materialized().logging(false).caching(true).in_memory()), _, Named("a-rather-longer-name-8"), Materialized("-9").logging(true).in_memory()).filter_not(_, Materialized().retention("30d").logging(false)).map_values(_);
};
#[optimize(merge_repartition_topics, single_store_self_join)]
const P4305: Description = {
    let v5 = table("orders.v1", Consumed("03-changelog"), Materialized("KSTREAM-AGGREGATE-STATE-STORE-0000000004"));
    v5.to_stream(Named("x_y6")).flat_map_values(_, Named("-7")).filter_not(_, Named("Z8")).merge(stream("Users_9", Consumed("totals10")), Named("KSTREAM-X-00000000011")).to("out3", Produced("a-rather-longer-name-12"));
    let v30 = v5.outer_join(v5.to_stream(Named("KSTREAM-SINK-0000000013")).to_table(Materialized("a-rather-longer-name-16-store").retention("30d").in_memory().logging(false), Named("a14")), _, Named("Z17"), Materialized("COGROUPKSTREAM-AGGREGATE-STATE-STORE-0000000518").logging(false).in_memory().caching(false)).filter_not(_, Materialized("totals20").logging(true).in_memory(), Named("p.q19")).to_stream(Named("-21")).merge(stream("in22", Consumed("KSTREAM-0000000523")), Named("KTABLE-SOURCE-0000000524")).left_join(global_table("in25", Materialized("a28-repartition").retention("30d"), Consumed("KSTREAM-SINK-0000000026")), _, _, Named("p.q29"));
    let v35 = v30.to_table(Materialized("a-rather-longer-name-32").caching(false).retention("30d"), Named("Z31")).to_stream(Named("totals33")).flat_map(_, Named("a34"));
    let v37 = v30.flat_map_values(_, Named("a36"));
    v30.to("out3", Produced("x_y38"));
};
#[application_id = "app"]
const P4314: Description = {
    let v3 = stream("in1", Consumed("AaBBAaAaAaAaAaAaAaAaAa"));
    v3.peek(_, Named("AaAaBBAaAaAaAaAaAaAaAa"));
    v3.filter_not(_, Named("BBAaBBAaAaAaAaAaAaAaAa1"));
    v3.flat_map_values(_, Named("AaBBBBAaAaAaAaAaAaAaAa"));
    v3.to(_, Produced("BBBBBBAaAaAaAaAaAaAaAaq"));
    v3.filter(_, Named("AaAaAaBBAaAaAaAaAaAaAa1"));
    v3.map_values(_, Named("BBAaAaBBAaAaAaAaAaAaAa"));
    v3.filter(_, Named("AaBBAaBBAaAaAaAaAaAaAaq"));
    v3.filter_not(_, Named("BBBBAaBBAaAaAaAaAaAaAa"));
    v3.filter(_, Named("AaAaBBBBAaAaAaAaAaAaAa"));
    v3.filter_not(_, Named("BBAaBBBBAaAaAaAaAaAaAaq"));
    v3.map_values(_, Named("AaBBBBBBAaAaAaAaAaAaAa"));
    v3.flat_map_values(_, Named("BBBBBBBBAaAaAaAaAaAaAaq"));
    v3.peek(_, Named("AaAaAaAaBBAaAaAaAaAaAa"));
    v3.filter(_, Named("BBAaAaAaBBAaAaAaAaAaAa1"));
    v3.flat_map_values(_, Named("AaBBAaAaBBAaAaAaAaAaAa"));
    v3.to("out0", Produced("BBBBAaAaBBAaAaAaAaAaAa"));
    v3.to(_, Produced("AaAaBBAaBBAaAaAaAaAaAa"));
    v3.map_values(_, Named("BBAaBBAaBBAaAaAaAaAaAa"));
    v3.filter(_, Named("AaBBBBAaBBAaAaAaAaAaAa"));
    v3.filter_not(_, Named("BBBBBBAaBBAaAaAaAaAaAaq"));
    v3.to("out1", Produced("AaAaAaBBBBAaAaAaAaAaAa"));
    v3.to("out3", Produced("BBAaAaBBBBAaAaAaAaAaAaq"));
    v3.map_values(_, Named("AaBBAaBBBBAaAaAaAaAaAa"));
    v3.to(_, Produced("BBBBAaBBBBAaAaAaAaAaAa"));
    v3.flat_map_values(_, Named("AaAaBBBBBBAaAaAaAaAaAa"));
    v3.map_values(_, Named("BBAaBBBBBBAaAaAaAaAaAa"));
    v3.print(Printed("AaBBBBBBBBAaAaAaAaAaAa"));
    v3.foreach(_, Named("BBBBBBBBBBAaAaAaAaAaAa"));
    v3.flat_map_values(_, Named("AaAaAaAaAaBBAaAaAaAaAa"));
    v3.to(_, Produced("BBAaAaAaAaBBAaAaAaAaAa"));
    let v40 = session_store("BBBBBBAaAaBBAaAaAaAaAa", "7d");
    table("in34", Consumed("AaAaBBAaAaBBAaAaAaAaAaq"), Materialized("BBBBAaAaAaBBAaAaAaAaAa").versioned("7d").logging(false).caching(true)).to_stream(_, Named("BBAaBBAaAaBBAaAaAaAaAa")).process_values(_, [v40], Named("AaBBBBAaAaBBAaAaAaAaAa")).left_join(table("in41", Consumed("AaBBAaBBAaBBAaAaAaAaAa"), Materialized("BBBBAaBBAaBBAaAaAaAaAa").in_memory().retention("30d").logging(true)).group_by(_, Grouped("AaAaBBBBAaBBAaAaAaAaAa1")).count(Named("AaBBBBBBAaBBAaAaAaAaAa1"), Materialized("BBAaBBBBAaBBAaAaAaAaAaq").versioned("7d").logging(false).caching(false)), _, Joined("BBBBBBBBAaBBAaAaAaAaAa")).to(_, Produced("AaAaAaAaBBBBAaAaAaAaAa"));
    let v59 = table("in49", Materialized("BBBBAaAaBBBBAaAaAaAaAa").retention("30d").logging(true).in_memory().caching(false), Consumed("AaBBAaAaBBBBAaAaAaAaAaq")).group_by(_, Grouped("AaAaBBAaBBBBAaAaAaAaAa")).reduce(_, _, Materialized("AaBBBBAaBBBBAaAaAaAaAaq").caching(false).retention("30d"), Named("BBAaBBAaBBBBAaAaAaAaAa")).suppress(Suppressed("BBBBBBAaBBBBAaAaAaAaAa").logging(false).until_time_limit("1h")).group_by(_, Grouped("AaAaAaBBBBBBAaAaAaAaAa")).aggregate(_, _, _, Materialized("AaBBAaBBBBBBAaAaAaAaAaq").caching(false).logging(true), Named("BBAaAaBBBBBBAaAaAaAaAa"));
};
#[optimize(single_store_self_join, reuse_ktable_source_topics)]
const P4319: Description = {
    let v4 = stream("Users_1", Consumed("Z2")).left_join(stream("Users_1", Consumed("a-rather-longer-name-3")), _, JoinWindows("7d").before("5m"), StreamJoined().logging(false));
    let v13 = v4.process_values(_, Named("Z5")).outer_join(stream("orders.v6", Consumed("07")).merge(stream("orders.v8"), Named("Orders9")), _, JoinWindows("30s").before("5m").grace("1d"), StreamJoined("totals11").store_name("p.q10").logging(false)).flat_map(_, Named("KSTREAM-SOURCE-0000000512"));
    let v19 = key_value_store("Z18");
    let v21 = key_value_store("totals20");
    v13.left_join(stream("orders.v14", Consumed("a15")).flat_map_values(_, Named("totals16")).process_values(_, [v19, v21], Named("Z17")), _, JoinWindows("1ms").after("30s"), StreamJoined("a22")).to("out1", Produced());
    v4.process_values(_).merge(v4.map_values(_, Named("023")).merge(v4.outer_join(v13, _, JoinWindows("7d"), StreamJoined("a26").store_name("a25-repartition"))));
};
#[optimize(reuse_ktable_source_topics, single_store_self_join)]
const P4327: Description = {
    table("Users_1", Consumed("AaBBAaAaAaAaAaAaAaAaAa"), Materialized("BBBBAaAaAaAaAaAaAaAaAa").caching(true)).to_stream(Named("AaAaBBAaAaAaAaAaAaAaAa")).map(_, Named("05")).process_values(_).select_key(_, Named()).to("out0");
};
const P4331: Description = {
    stream("orders.v1", Consumed("totals2")).repartition(Repartitioned("a3")).map_values(_, Named("04")).to("out2", Produced("by-user5"));
};
#[optimize]
const P4359: Description = {
    let v5 = table("t-1", Consumed("Z2")).map_values(_).map_values(_, Named(), Materialized("x_y3").versioned("7d").caching(false)).group_by(_).aggregate(_, _, _, Materialized("Orders4").retention("30d").caching(true).in_memory().logging(true));
    let v9 = v5.filter_not(_).filter(_, Materialized("Orders6").versioned("7d")).map_values(_, Materialized().retention("30d").in_memory().logging(true)).join(v5, _, Materialized("Orders7").versioned("7d").caching(true)).filter_not(_, Named("-8"), Materialized().retention("30d"));
    let v12 = v5.join(v9, _, Materialized().logging(false).caching(false).retention("30d")).filter_not(_).join(v5, _, Named("Orders10"), Materialized().caching(false).in_memory()).map_values(_, Named("a-rather-longer-name-11"));
};
#[optimize]
const P4390: Description = {
    let v11 = global_table("in8", Consumed("a-rather-longer-name-9"), Materialized("-10").in_memory());
    stream("t-1", Consumed("Z2")).flat_map_values(_, Named("a-rather-longer-name-3")).left_join(global_table("t-4", Materialized("x_y6").retention("30d"), Consumed("a5")), _, _, Named("a7")).join(v11, _, _, Named("by-user12")).foreach(_);
    let v11 = stream(["orders.v13", "in14", "in15"], Consumed("a-rather-longer-name-16")).to_table(Named("by-user17"), Materialized("-18").caching(true).retention("30d")).to_stream(Named("Orders19"));
    v11.to("out2", Produced("x_y20"));
    v11.print();
    v11.peek(_);
    v11.flat_map_values(_, Named("totals21"));
    v11.flat_map_values(_, Named("a22"));
};
const P4424: Description = {
    let v6 = stream("t-1", Consumed("-2")).left_join(stream("in3"), _, JoinWindows("30s"), StreamJoined("KSTREAM-SINK-0000000005").store_name("by-user4"));
    v6.peek(_);
    v6.to("out0", Produced("totals7"));
    v6.to(_, Produced("a8"));
    v6.flat_map(_, Named("KSTREAM-SOURCE-0000000509"));
    v6.flat_map_values(_, Named("p.q11-merge"));
    v6.to("in3", Produced("a12"));
    v6.to("out1", Produced());
    v6.map(_, Named("KSTREAM-X-00000000013"));
    v6.to("out2", Produced("by-user14"));
    v6.to("out1");
    v6.print();
    v6.to("out0", Produced("a15"));
    v6.select_key(_);
    v6.print(Printed("016"));
    v6.to("out0", Produced("Orders18-repartition"));
    v6.to("out1", Produced("p.q19"));
    v6.to("out0");
    v6.to("out3", Produced("020"));
    v6.map(_);
    v6.to("in3", Produced("KSTREAM-X-000000021"));
    v6.to_table(Materialized("totals23-merge"));
    let v28 = v6.group_by_key(Grouped("a-rather-longer-name-24")).aggregate(_, _, Materialized("KSTREAM-FILTER-0000000025")).filter_not(_, Named("-27-repartition")).filter_not(_);
};
#[optimize(reuse_ktable_source_topics, merge_repartition_topics)]
const P4448: Description = {
    let v9 = table("Users_1", Consumed("-2"), Materialized("a-rather-longer-name-3")).suppress(Suppressed("totals4").until_time_limit("1ms")).group_by(_, Grouped("p.q5")).reduce(_, _, Named("-6"), Materialized("x_y7")).map_values(_, Named("p.q8"));
    let v14 = stream(["in10"], Consumed("p.q12-store")).flat_map(_, Named("KSTREAM-REDUCE-STATE-STORE-0000000013"));
    v14.foreach(_, Named("x_y15"));
    v14.to("out3", Produced("x_y16"));
    v14.join(table("in17", Consumed("a18"), Materialized("-19")).to_stream(_, Named("p.q20")).to_table(Named("p.q21"), Materialized("by-user22")), _, Joined("p.q23"));
    v14.group_by_key(Grouped("totals24"));
    v14.map(_, Named("Z25"));
    v14.flat_map(_, Named("totals26"));
    v14.map(_, Named("027"));
    v14.left_join(global_table("in28", Materialized("Orders31"), Consumed("p.q30-repartition")), _, _, Named("totals32"));
    v14.map(_, Named("Orders33"));
    v14.select_key(_, Named("-34"));
    v14.flat_map(_, Named("p.q35"));
    v14.select_key(_, Named("KSTREAM-0000000536"));
    v14.to("out0", Produced("-37"));
};
const P4462: Description = {
    let v8 = table("in1", Materialized("-3"), Consumed("Z2")).filter(_).suppress(Suppressed("04").until_time_limit("60000ms")).map_values(_, Named("Orders5")).map_values(_).group_by(_).count(Materialized("by-user7-repartition"));
    let v11 = v8.map_values(_).left_join(v8.filter_not(_, Named("by-user9"), Materialized("Z10")), _, _).suppress(Suppressed().until_time_limit("1h"));
};
const P4472: Description = {
    let v2 = stream("orders.v1", Consumed());
    let v4 = table("Users_3").filter_not(_).filter(_);
    let v5 = v4.filter_not(_);
    v5.outer_join(v4, _, Named());
    v5.to_stream();
    v5.to_stream(_);
    v5.map_values(_);
};
const P4514: Description = {
    let v9 = table("in1", Materialized("-3").retention("30d"), Consumed("-2")).filter(_, Materialized("Z4").versioned("7d").logging(true).caching(false), Named("a5")).group_by(_, Grouped("totals6")).aggregate(_, _, _, Named("by-user7"), Materialized("-8").caching(true));
    let v11 = session_store("010", "7d");
    let v13 = v9.transform_values(_, [v11], Named("Orders12"));
    stream(["in14", "Users_15", "in16"]).join(v13, _);
    let v18 = v9.map_values(_, Named("Orders17"));
};
#[optimize]
const P4516: Description = {
    stream(Pattern("logs1")).map(_, Named("Orders2")).print();
};
const P4532: Description = {
    let v3 = session_store("a-rather-longer-name-2", "7d");
    let v7 = stream("Users_1").process_values(_, [v3]).map_values(_, Named("04")).select_key(_).map(_, Named("Orders5")).map_values(_, Named("a6"));
};
const P4534: Description = {
    stream("t-1", Consumed("a2")).join(table("in3", Materialized("05"), Consumed("a-rather-longer-name-4")), _, Joined("KSTREAM-X-00000000006")).foreach(_, Named("a-rather-longer-name-7"));
};
#[optimize(merge_repartition_topics, single_store_self_join)]
const P4547: Description = {
    let v4 = stream("in1", Consumed("by-user2")).group_by(_, Grouped("by-user3"));
    let v7 = v4.count(Named("a5"), Materialized("a-rather-longer-name-6"));
    let v9 = v4.windowed_by(SessionWindows("500ms")).emit_strategy(OnWindowClose).reduce(_, Materialized("by-user8"));
    let v12 = v4.reduce(_, Materialized("a-rather-longer-name-11"), Named("a-rather-longer-name-10"));
};
#[optimize]
const P4572: Description = {
    let v12 = stream(["orders.v1", "orders.v2", "t-3", "in4", "Users_5", "in6", "in7", "in8"]).join(global_table("Users_9", Consumed("Z10")), _, _, Named("-11")).select_key(_);
    v12.to_table(Named("013"));
    v12.print(Printed("014"));
};
const P4573: Description = {
    let v12 = table("in1", Consumed("02"), Materialized("x_y3").caching(false).in_memory()).group_by(_, Grouped("by-user4")).count(Named("totals6"), Materialized("05").versioned("1h").logging(false)).to_stream(_, Named("-7")).left_join(table("Users_8", Materialized("Z10").logging(false), Consumed("-9")), _, Joined("a11"));
    let v14 = v12.flat_map(_, Named("Orders13"));
    v14.filter(_, Named("by-user15")).group_by(_, Grouped("Z16")).reduce(_, Materialized("a-rather-longer-name-18").logging(false), Named("a17"));
    v12.group_by_key(Grouped("019")).aggregate(_, _, Materialized("totals21").retention("30d"), Named("a-rather-longer-name-20")).to_stream(Named("-22")).flat_map_values(_, Named("by-user23")).foreach(_, Named("Orders24"));
};
#[application_id = "app"]
#[optimize]
const P4597: Description = {
    let v9 = stream("in1").left_join(table("orders.v2", Materialized().logging(true)), _, Joined("03")).select_key(_, Named("totals4")).merge(stream("t-5", Consumed("KTABLE-SOURCE-0000000006")).flat_map(_, Named("x_y7")), Named("08"));
    v9.to_table(Materialized("p.q10").in_memory());
    let v12 = key_value_store("011");
    let v13 = v9.process(_, [v12]);
    v13.flat_map_values(_, Named()).join(v13, _, JoinWindows("7d").after("5m").before("1ms"), StreamJoined("Z15").store_name("a14"));
    let v17 = v9.map(_, Named("Z16"));
    v17.join(table("in18", Materialized("a19").versioned("7d").caching(false), Consumed("Orders21-repartition")), _, Joined("p.q22").grace("30s"));
};
const P4599: Description = {
    let v16 = stream(["in1", "in2", "in3", "orders.v4", "in5", "in6", "t-7", "in8", "in9", "in10", "t-11", "orders.v12", "t-13", "t-14"], Consumed("totals15"));
    v16.to("out3", Produced("p.q17"));
    v16.join(table("Users_18", Consumed("a-rather-longer-name-21-repartition"), Materialized("Orders19").versioned("7d")).filter(_, Named("Z23-changelog"), Materialized("a-rather-longer-name-24")), _, Joined("x_y25")).select_key(_, Named("Orders26")).foreach(_, Named("a-rather-longer-name-27"));
    v16.join(v16.repartition(Repartitioned("-28")), _, JoinWindows("1d").before("1ms"), StreamJoined("x_y30").store_name("x_y29").logging(false)).to("out1", Produced("031"));
};
const P4621: Description = {
    let v4 = stream("Users_1").group_by_key().windowed_by(SlidingWindows("60000ms")).count(Materialized().caching(true).retention("30d").logging(false), Named("03-store")).to_stream();
    v4.foreach(_, Named("p.q5"));
    v4.to(_, Produced());
    v4.select_key(_);
    v4.merge(v4.group_by_key(Grouped("by-user6")).count(Materialized("Orders7").caching(false)).to_stream(_, Named("a8")));
    v4.filter_not(_, Named("Orders10-repartition"));
    let v12 = global_table("in11");
    v4.join(v12, _, _);
    v4.select_key(_, Named("a13"));
    v4.to(_);
    v4.to("out2", Produced());
    v4.map(_, Named("KTABLE-AGGREGATE-STATE-STORE-0000000014"));
    v4.to("out1");
    v4.left_join(v12, _, _);
    v4.select_key(_, Named("Z16-repartition"));
    v4.filter_not(_);
    v4.merge(v4.map(_).map(_, Named("017")));
    v4.flat_map(_, Named("KSTREAM-MAP-0000000518"));
    v4.merge(v4, Named("totals19"));
};
const P4689: Description = {
    let v18 = stream("orders.v1", Consumed("a2")).merge(stream("in3", Consumed("04")), Named("by-user5")).join(stream("Users_6", Consumed("p.q7")).filter_not(_, Named("Orders8")), _, JoinWindows("60000ms"), StreamJoined("totals10").store_name("a-rather-longer-name-9").logging(true)).select_key(_, Named("Orders11")).merge(stream("t-12", Consumed("p.q13")), Named("014")).join(stream("Users_6", Consumed("x_y15")), _, JoinWindows("500ms").before("60000ms"), StreamJoined("Z17").store_name("Z16"));
    v18.merge(v18.join(table("in19", Materialized("Z21").retention("30d"), Consumed("-20")), _, Joined("totals22")), Named("Z23")).map(_, Named("024")).print(Printed("x_y25"));
};
#[optimize(merge_repartition_topics)]
const P4695: Description = {
    let v2 = stream("orders.v1", Consumed()).flat_map(_).map(_);
};
const P4715: Description = {
    let v3 = stream("in1", Consumed("p.q2"));
    v3.foreach(_, Named("a-rather-longer-name-4"));
    v3.repartition();
    v3.to("out2");
    v3.foreach(_, Named("by-user5"));
    v3.group_by_key(Grouped("x_y6"));
    v3.group_by_key();
    v3.to(_);
    v3.to("out1");
    let v10 = global_table("in7", Materialized("a-rather-longer-name-9"), Consumed("Z8"));
    v3.join(v10, _, _, Named("Orders11"));
    v3.to("out2", Produced("Orders12"));
    v3.join(v3, _, JoinWindows("7d").grace("7d"), StreamJoined().logging(false));
    v3.filter_not(_, Named("Orders13"));
    v3.left_join(v10, _, _, Named("p.q14"));
    v3.merge(v3);
    v3.to("out1", Produced("by-user15"));
    v3.process_values(_, Named("a-rather-longer-name-16"));
    v3.group_by_key(Grouped("-17"));
};
const P4730: Description = {
    stream(["in1", "orders.v2", "t-3"], Consumed("a4")).map_values(_, Named("p.q5")).flat_map(_, Named("x_y6")).print();
};
#[optimize(single_store_self_join, reuse_ktable_source_topics)]
const P4826: Description = {
    let v8 = stream("t-1").merge(stream("in2", Consumed("Z3")), Named("x_y4")).filter_not(_, Named("Z5")).flat_map_values(_, Named("Orders6")).peek(_, Named("07"));
    let v12 = key_value_store("Z11");
    let v17 = v8.flat_map_values(_, Named("KSTREAM-SINK-0000000009")).process(_, [v12], Named("Orders10")).join(v8, _, JoinWindows("1ms"), StreamJoined("x_y14").store_name("KSTREAM-FILTER-0000000013")).merge(v8, Named("Z16-repartition"));
};
#[optimize]
const P4841: Description = {
    let v3 = stream("in1", Consumed("AaBBAaAaAaAaAaAaAaAaAa"));
    v3.filter(_, Named("by-user4"));
    v3.to(_, Produced("BBAaBBAaAaAaAaAaAaAaAa"));
    v3.foreach(_, Named("AaBBBBAaAaAaAaAaAaAaAa"));
    v3.map_values(_, Named("BBBBBBAaAaAaAaAaAaAaAa"));
    v3.filter_not(_, Named("p.q8"));
    v3.peek(_, Named("-10-changelog"));
    v3.filter(_, Named("BBBBAaBBAaAaAaAaAaAaAa1"));
    v3.peek(_, Named("AaAaBBBBAaAaAaAaAaAaAa"));
    v3.map_values(_, Named("BBAaBBBBAaAaAaAaAaAaAa"));
    v3.peek(_, Named("014"));
    v3.filter_not(_, Named("BBBBBBBBAaAaAaAaAaAaAa"));
    v3.foreach(_, Named("a-rather-longer-name-16"));
    v3.to("out0", Produced("BBAaAaAaBBAaAaAaAaAaAa"));
    v3.to("out2", Produced("Z18"));
    v3.filter_not(_, Named("BBBBAaAaBBAaAaAaAaAaAa"));
    v3.peek(_, Named("AaAaBBAaBBAaAaAaAaAaAa"));
    v3.filter_not(_, Named("BBAaBBAaBBAaAaAaAaAaAa"));
    v3.flat_map_values(_, Named("totals22"));
    v3.filter(_, Named("BBBBBBAaBBAaAaAaAaAaAa"));
    v3.filter_not(_, Named("AaAaAaBBBBAaAaAaAaAaAa"));
    v3.map_values(_, Named("a-rather-longer-name-25"));
    v3.print(Printed("AaBBAaBBBBAaAaAaAaAaAa"));
    v3.peek(_, Named("BBBBAaBBBBAaAaAaAaAaAaq"));
    v3.map_values(_, Named("totals28"));
    v3.peek(_, Named("BBAaBBBBBBAaAaAaAaAaAa"));
    v3.peek(_, Named("AaBBBBBBBBAaAaAaAaAaAa1"));
    v3.filter(_, Named("BBBBBBBBBBAaAaAaAaAaAa"));
    v3.peek(_, Named("AaAaAaAaAaBBAaAaAaAaAa"));
    v3.peek(_, Named("KSTREAM-MAP-0000000033"));
    v3.to("out0", Produced("AaBBAaAaAaBBAaAaAaAaAa1"));
    let v38 = key_value_store("-37");
    let v46 = key_value_store("-45");
    let v48 = window_store("x_y47", "1h", "7d");
    let v49 = v3.flat_map(_, Named("BBBBAaAaAaBBAaAaAaAaAa1")).process_values(_, [v38], Named("AaAaBBAaAaBBAaAaAaAaAa1")).left_join(table("Users_39", Consumed("040"), Materialized("a41")), _, Joined("AaBBAaBBAaBBAaAaAaAaAa1")).process(_, [v38], Named("BBBBAaBBAaBBAaAaAaAaAa")).process(_, [v38, v46, v48], Named("AaAaBBBBAaBBAaAaAaAaAa"));
    v3.left_join(table("t-50", Materialized("AaAaBBAaBBBBAaAaAaAaAa"), Consumed("BBBBAaAaBBBBAaAaAaAaAa")).suppress(Suppressed("BBAaBBAaBBBBAaAaAaAaAaq").until_time_limit("5m")), _, Joined("AaBBBBAaBBBBAaAaAaAaAa")).merge(v3.select_key(_, Named("BBBBBBAaBBBBAaAaAaAaAa1")), Named("AaAaAaBBBBBBAaAaAaAaAa"));
};
#[optimize(merge_repartition_topics)]
const P4852: Description = {
    stream("in1", Consumed("a2")).filter(_, Named("Orders4-store")).filter_not(_).flat_map(_, Named("by-user5")).filter(_, Named("-6")).filter(_);
};
const P4859: Description = {
    let v10 = stream("Users_1").filter_not(_, Named("p.q2")).to_table(Named("04"), Materialized("Z3").versioned("7d").caching(false)).left_join(table("orders.v5", Consumed("-6"), Materialized("x_y7").logging(true).caching(true)), _, Materialized("08").versioned("7d").logging(false), Named("Orders9"));
};
#[optimize(single_store_self_join)]
const P4861: Description = {
    let v6 = stream("Users_1", Consumed("by-user2")).filter_not(_, Named("x_y3")).filter_not(_, Named("x_y4")).group_by_key(Grouped("-5")).windowed_by(SlidingWindows("5m"));
    let v9 = v6.aggregate(_, _, Named("x_y7"), Materialized("p.q8"));
    let v10 = v6.emit_strategy(OnWindowClose);
    let v13 = v6.aggregate(_, _, Named("-11"), Materialized("-12"));
    let v15 = v13.suppress(Suppressed("p.q14").until_window_closes());
    let v17 = v10.reduce(_, Named("p.q16"), Materialized().retention("30d").in_memory());
    let v20 = v10.emit_strategy(OnWindowClose).aggregate(_, _, Materialized("by-user19"), Named("Orders18"));
    let v27 = global_table("Users_25", Consumed("026"));
    let v30 = table("in21", Consumed("x_y22"), Materialized("a-rather-longer-name-23")).to_stream(_, Named("x_y24")).join(v27, _, _, Named("a-rather-longer-name-28")).group_by_key(Grouped("x_y29")).windowed_by(TimeWindows("1h"));
};
#[optimize(reuse_ktable_source_topics, merge_repartition_topics, single_store_self_join)]
const P4872: Description = {
    let v2 = table("orders.v1", Materialized().in_memory().caching(true).retention("30d"), Consumed()).suppress(Suppressed().until_time_limit("60000ms"));
    v2.filter_not(_, Materialized().caching(false)).filter_not(_, Named(), Materialized("KSTREAM-KEY-SELECT-0000000003").versioned("7d")).filter_not(_, Materialized().logging(false), Named("-5-changelog"));
};
#[optimize(merge_repartition_topics, reuse_ktable_source_topics, single_store_self_join)]
const P4909: Description = {
    let v6 = stream("in1").filter_not(_, Named("-2")).left_join(table("orders.v3", Consumed("totals4")), _, Joined("a5"));
};
#[optimize(merge_repartition_topics)]
const P4915: Description = {
    let v5 = table("in1", Materialized("-3").caching(true).retention("30d"), Consumed("Z2")).map_values(_, Named("Orders4"));
    let v11 = v5.to_stream(Named("a6")).join(global_table("in7", Consumed("by-user8"), Materialized("by-user9")), _, _, Named("by-user10"));
    v11.left_join(v5.filter(_, Named("by-user12"), Materialized("a13").logging(false)), _, Joined("a-rather-longer-name-14")).join(v11, _, JoinWindows("1ms"), StreamJoined("-16").logging(false).store_name("Z15")).to("in7", Produced("totals17"));
};
const P4921: Description = {
    let v3 = stream("in1").filter_not(_).peek(_).group_by_key().count(Materialized("02").versioned("7d").logging(true).caching(false));
};
#[optimize(single_store_self_join)]
const P4951: Description = {
    table("in1", Materialized("by-user2")).group_by(_, Grouped("a3")).reduce(_, _, Named("x_y4")).join(table("t-5", Materialized("by-user7").in_memory(), Consumed("x_y6")), _, Named(), Materialized("Orders8"));
    let v11 = stream("t-9", Consumed("p.q10"));
};
}
