topology! {
    const SHOP: Description = {
        let shops = global_table("shop-updates", Materialized("shops"));
        let users = table("user-updates", Materialized("users"));
        let orders = stream(Pattern("orders-\\d+")).select_key(_, Named("by-user")).join(users, _);
        orders.join(shops, _, _).group_by(_).count().to_stream().to(_);
    };
}
