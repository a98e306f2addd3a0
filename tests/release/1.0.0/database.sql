SET statement_timeout = 0;
SET lock_timeout = 0;
SET idle_in_transaction_session_timeout = 0;
SET client_encoding = 'UTF8';
SET standard_conforming_strings = on;
SELECT pg_catalog.set_config('search_path', '', false);
SET check_function_bodies = false;
SET xmloption = content;
SET client_min_messages = warning;
SET row_security = off;
CREATE SCHEMA hazardline_store;
CREATE FUNCTION hazardline_store.by_tenor(tenors text, amounts double precision[], mtm double precision) RETURNS jsonb
    LANGUAGE sql IMMUTABLE PARALLEL SAFE
    AS $$
    SELECT coalesce(jsonb_object_agg(tenor, amount), '{}')
    FROM unnest(string_to_array(tenors, ','), amounts) AS bucket(tenor, amount)
    HAVING mtm IS NOT NULL
$$;
CREATE FUNCTION hazardline_store.cash_paid(run integer, day date, booked timestamp with time zone) RETURNS TABLE(booking_id bigint, trade_id text, date date, kind text, amount double precision, book text, product text, name text, currency text, counterparty text, lane text)
    LANGUAGE sql STABLE PARALLEL SAFE
    AS $$
    WITH took_effect AS NOT MATERIALIZED (
        SELECT * FROM hazardline_store.bookings
        WHERE run_id = run AND subject = 'trade' AND action <> 'cancel' AND effective_date <= day
            AND holds_from <= booked AND (effective_date < until_date OR booked < holds_until)
    )
    SELECT b.id, b.key, f.date, f.kind, f.amount, b.book, b.product, b.name, b.currency, b.counterparty, b.lane
    FROM took_effect b
    JOIN hazardline_store.cash_flows f ON f.run_id = run AND f.booking_id = b.id
    WHERE f.date <= least(b.until_date, day) AND (b.holds_until = 'infinity' OR NOT EXISTS (
        SELECT FROM took_effect later
        WHERE later.key = b.key AND later.id > b.id AND CASE
            WHEN f.kind = 'coupon' THEN later.effective_date <= f.date OR later.last_coupon < f.date
            ELSE NOT EXISTS (
                SELECT FROM hazardline_store.bookings cancelled
                WHERE cancelled.run_id = run AND cancelled.subject = 'trade' AND cancelled.key = b.key
                    AND cancelled.id BETWEEN b.id AND later.id AND cancelled.action = 'cancel'
                    AND NOT cancelled.implied
            ) OR EXISTS (
                SELECT FROM hazardline_store.cash_flows again
                WHERE (again.run_id, again.booking_id, again.kind, again.date) = (run, later.id, f.kind, f.date)
            )
        END
    ))
$$;
CREATE FUNCTION hazardline_store.each_name(lines text, by_name double precision[]) RETURNS TABLE(name text, tenors text, delta double precision, cs01 double precision, vod double precision, vod_zero double precision, cs01_by_tenor double precision[], hedges double precision[])
    LANGUAGE sql IMMUTABLE ROWS 100 PARALLEL SAFE
    AS $$
    SELECT split_part(line, E'\t', 1), tenors, a[at + 1], a[at + 2], a[at + 3], a[at + 4],
        a[at + 5:at + 4 + buckets], a[at + 3 + width / 2:at + 2 + width / 2 + buckets]
    FROM (SELECT by_name[:] AS a, string_to_array(lines, E'\n') AS texts OFFSET 0) whole,
        unnest(texts) WITH ORDINALITY AS each(line, place),
        LATERAL (SELECT cardinality(a) / cardinality(texts) AS width, split_part(line, E'\t', 2) AS tenors) shape,
        LATERAL (
            SELECT (place::int - 1) * width AS at, cardinality(string_to_array(tenors, ',')) AS buckets
        ) slice
$$;
CREATE FUNCTION hazardline_store.each_point(points text, side text, notional double precision) RETURNS TABLE(point text, name text, tenor text, attach_pct double precision, detach_pct double precision, corr01 double precision, hedge double precision)
    LANGUAGE sql IMMUTABLE ROWS 5 PARALLEL SAFE
    AS $$
    SELECT point, name, tenor, attach_pct, detach_pct, corr01 * size, hedge * size
    FROM jsonb_to_recordset(points::jsonb) AS each(
        point text, name text, tenor text, attach_pct float8, detach_pct float8, corr01 float8, hedge float8
    ), (SELECT CASE side WHEN 'buy' THEN notional ELSE -notional END AS size) signed
$$;
CREATE FUNCTION hazardline_store.knots_of(message jsonb) RETURNS jsonb
    LANGUAGE sql IMMUTABLE PARALLEL SAFE
    AS $$
    SELECT coalesce(jsonb_agg(knot ORDER BY knot ->> 'maturity'), '[]')
    FROM (
        SELECT jsonb_build_object(
            'tenor', tenor, 'maturity', quote -> 'maturity', 'hazard', message -> 'hazards' -> (place::int - 1),
            'spread_bp', message -> 'spreads_bp' -> (place::int - 1))
        FROM jsonb_array_elements_text(message -> 'tenors') WITH ORDINALITY AS pillar(tenor, place)
        JOIN jsonb_array_elements(message -> 'quotes') AS quote ON quote ->> 'tenor' = tenor
        UNION ALL
        SELECT jsonb_build_object(
            'tenor', tenor, 'maturity', message -> 'discounting' -> 'maturities' -> (place::int - 1),
            'forward', message -> 'discounting' -> 'forwards' -> (place::int - 1))
        FROM jsonb_array_elements_text(message -> 'discounting' -> 'tenors') WITH ORDINALITY AS pillar(tenor, place)
        WHERE message ->> 'type' = 'rates'
    ) AS knots(knot)
$$;
CREATE FUNCTION hazardline_store.of_names(measure text, lines text, by_name double precision[]) RETURNS jsonb
    LANGUAGE sql IMMUTABLE STRICT PARALLEL SAFE
    AS $$
    SELECT jsonb_object_agg(name, CASE measure
        WHEN 'cs01' THEN to_jsonb(cs01)
        WHEN 'vod' THEN to_jsonb(vod)
        ELSE hazardline_store.by_tenor(tenors, hedges, 0)
    END)
    FROM hazardline_store.each_name(lines, by_name)
$$;
CREATE FUNCTION hazardline_store.of_points(measure text, points text, side text, notional double precision) RETURNS jsonb
    LANGUAGE sql IMMUTABLE STRICT PARALLEL SAFE
    AS $$
    SELECT jsonb_object_agg(point, amount) FROM hazardline_store.each_point(points, side, notional),
        LATERAL (SELECT CASE measure WHEN 'corr01' THEN corr01 ELSE hedge END AS amount) chosen
    WHERE amount IS NOT NULL
$$;
CREATE FUNCTION hazardline_store.quotes_of(message jsonb) RETURNS jsonb
    LANGUAGE sql IMMUTABLE PARALLEL SAFE
    AS $$
    SELECT coalesce(jsonb_object_agg(quote ->> 'tenor', quote - 'tenor'), '{}')
    FROM jsonb_array_elements(message -> 'quotes') AS quote
    WHERE quote ->> 'kind' <> 'recovery_pct' AND quote -> 'withdrawn' IS NULL
$$;
SET default_tablespace = '';
SET default_table_access_method = heap;
CREATE TABLE hazardline_store.bookings (
    run_id integer NOT NULL,
    id bigint NOT NULL,
    subject text NOT NULL,
    key text NOT NULL,
    action text NOT NULL,
    effective_date date NOT NULL,
    until_date date NOT NULL,
    holds_from timestamp with time zone NOT NULL,
    source text NOT NULL,
    implied boolean NOT NULL,
    "time" timestamp with time zone,
    route integer,
    terms text,
    book text,
    product text,
    name text,
    currency text,
    side text,
    notional double precision,
    coupon_bp double precision,
    maturity date,
    counterparty text,
    trade_date date,
    upfront_paid double precision,
    last_coupon date,
    lane text,
    valued_until timestamp with time zone,
    holds_until timestamp with time zone DEFAULT 'infinity'::timestamp with time zone NOT NULL,
    recorded_at timestamp with time zone DEFAULT now() NOT NULL
);
CREATE TABLE hazardline_store.cash_flows (
    run_id integer NOT NULL,
    booking_id bigint NOT NULL,
    kind text NOT NULL,
    date date NOT NULL,
    amount double precision NOT NULL
);
CREATE TABLE hazardline_store.progress (
    run_id integer NOT NULL,
    partition integer NOT NULL,
    curve_offset bigint NOT NULL,
    reject_offset bigint NOT NULL,
    date date,
    closed date,
    "time" timestamp with time zone,
    opened timestamp with time zone,
    zone text,
    cutoff time without time zone,
    first_date date,
    owner text,
    committed_at timestamp with time zone,
    booked timestamp with time zone,
    caught_up_at timestamp with time zone,
    newest timestamp with time zone,
    lane text DEFAULT 'main'::text NOT NULL
)
WITH (fillfactor='45');
CREATE TABLE hazardline_store.runs (
    id integer NOT NULL,
    name text NOT NULL,
    started_at timestamp with time zone DEFAULT now() NOT NULL,
    max_quote_age interval DEFAULT '4 days'::interval NOT NULL,
    version text DEFAULT ''::text NOT NULL,
    inputs jsonb DEFAULT '[]'::jsonb NOT NULL,
    settings jsonb DEFAULT '{}'::jsonb NOT NULL,
    finished_at timestamp with time zone,
    log_id text,
    sealed_date date
);
CREATE VIEW hazardline_store.run_state AS
 SELECT r.id AS run_id,
    r.name AS run,
    r.max_quote_age,
    p."time",
    COALESCE(p.date, '9999-12-30'::date) AS date,
    COALESCE(p.booked, 'infinity'::timestamp with time zone) AS booked
   FROM (hazardline_store.runs r
     LEFT JOIN ( SELECT progress.run_id,
            max(progress.date) AS date,
            max(progress."time") AS "time",
            max(progress.booked) AS booked
           FROM hazardline_store.progress
          GROUP BY progress.run_id) p ON ((p.run_id = r.id)));
CREATE VIEW hazardline_store.in_force AS
 SELECT r.run,
    r."time" AS run_time,
    r.max_quote_age,
    b.run_id,
    b.id,
    b.subject,
    b.key,
    b.action,
    b.effective_date,
    b.until_date,
    b.holds_from,
    b.source,
    b.implied,
    b."time",
    b.route,
    b.terms,
    b.book,
    b.product,
    b.name,
    b.currency,
    b.side,
    b.notional,
    b.coupon_bp,
    b.maturity,
    b.counterparty,
    b.trade_date,
    b.upfront_paid,
    b.last_coupon,
    b.lane,
    b.valued_until,
    b.holds_until,
    b.recorded_at
   FROM (hazardline_store.run_state r
     JOIN hazardline_store.bookings b ON ((b.run_id = r.run_id)))
  WHERE ((b.action <> 'cancel'::text) AND (b.effective_date <= r.date) AND (b.holds_from <= r.booked) AND ((r.date < b.until_date) OR (r.booked < b.holds_until)));
CREATE TABLE hazardline_store.valuations (
    run_id integer NOT NULL,
    partition integer NOT NULL,
    booking_id bigint NOT NULL,
    "time" timestamp with time zone NOT NULL,
    curve_version bigint,
    quote_time timestamp with time zone,
    oldest_quote_time timestamp with time zone,
    mtm double precision,
    accrued double precision,
    clean_mtm double precision,
    upfront double precision,
    cash_settlement double precision,
    pending_cash double precision,
    par_spread_bp double precision,
    rpv01 double precision,
    cs01 double precision,
    gamma double precision,
    ir01 double precision,
    rec01 double precision,
    theta double precision,
    vod double precision,
    vod_zero double precision,
    delta double precision,
    vega double precision,
    corr01 double precision,
    intrinsic_mtm double precision,
    valuation_date date NOT NULL,
    status text NOT NULL,
    reason text NOT NULL,
    tenors text NOT NULL,
    rate_tenors text NOT NULL,
    cs01_by_tenor double precision[] NOT NULL,
    hedges double precision[] NOT NULL,
    ir01_by_tenor double precision[] NOT NULL,
    rate_hedges double precision[] NOT NULL,
    details text,
    points text,
    lines text,
    by_name double precision[]
)
WITH (fillfactor='45');
ALTER TABLE ONLY hazardline_store.valuations ALTER COLUMN by_name SET STORAGE EXTERNAL;
CREATE VIEW hazardline_store.name_lines AS
 SELECT b.run,
    b.run_id,
    b.id AS booking_id,
    b.key AS trade_id,
    b.book,
    b.product,
    b.name AS portfolio,
    n.name,
    b.currency,
    b.counterparty,
    v.status,
    n.delta,
    n.cs01,
    n.vod,
    n.vod_zero,
    n.tenors,
    n.cs01_by_tenor,
    n.hedges
   FROM (hazardline_store.in_force b
     JOIN hazardline_store.valuations v ON (((v.run_id = b.run_id) AND (v.booking_id = b.id)))),
    LATERAL hazardline_store.each_name(v.lines, v.by_name) n(name, tenors, delta, cs01, vod, vod_zero, cs01_by_tenor, hedges)
  WHERE ((b.subject = 'trade'::text) AND (b.product <> 'cds'::text) AND (v.lines IS NOT NULL));
CREATE VIEW hazardline_store.valued_book AS
 SELECT b.run,
    b.run_id,
    b.id AS booking_id,
    b.key AS trade_id,
    b.book,
    b.product,
    b.name,
    b.currency,
    b.side,
    b.notional,
    b.coupon_bp,
    b.maturity,
    b.counterparty,
    COALESCE(v.status, 'no_market'::text) AS status,
    COALESCE(v.reason, 'not valued yet'::text) AS reason,
    v.valuation_date,
    v."time",
    v.quote_time,
    ((b.run_time - v.oldest_quote_time) > b.max_quote_age) AS old_quotes,
    v.curve_version,
    v.mtm,
    v.accrued,
    v.clean_mtm,
    v.upfront,
    v.cash_settlement,
    v.pending_cash,
    v.par_spread_bp,
    v.rpv01,
    v.cs01,
    v.gamma,
    v.ir01,
    v.rec01,
    v.theta,
    v.vod,
    v.vod_zero,
    v.delta,
    v.vega,
    v.corr01,
    v.intrinsic_mtm,
    v.oldest_quote_time,
    v.tenors,
    v.rate_tenors,
    v.cs01_by_tenor,
    v.hedges,
    v.ir01_by_tenor,
    v.rate_hedges,
    v.details,
    v.points,
    v.lines,
    v.by_name
   FROM (hazardline_store.in_force b
     LEFT JOIN hazardline_store.valuations v ON (((v.run_id = b.run_id) AND (v.booking_id = b.id))))
  WHERE (b.subject = 'trade'::text);
CREATE VIEW hazardline_store.credit_risk AS
 SELECT valued_book.run,
    valued_book.book,
    valued_book.name,
    valued_book.currency,
    valued_book.status,
    (valued_book.mtm IS NULL) AS is_missing,
    valued_book.vod,
    valued_book.vod_zero,
    valued_book.tenors,
    valued_book.cs01_by_tenor,
    valued_book.hedges
   FROM hazardline_store.valued_book
  WHERE ((valued_book.lines IS NULL) AND (valued_book.product <> 'irs'::text))
UNION ALL
 SELECT name_lines.run,
    name_lines.book,
    name_lines.name,
    name_lines.currency,
    name_lines.status,
    false AS is_missing,
    name_lines.vod,
    name_lines.vod_zero,
    name_lines.tenors,
    name_lines.cs01_by_tenor,
    name_lines.hedges
   FROM hazardline_store.name_lines;
CREATE TABLE hazardline_store.curve_closes (
    run_id integer NOT NULL,
    partition integer NOT NULL,
    key text NOT NULL,
    "time" timestamp with time zone NOT NULL,
    message text NOT NULL,
    date date NOT NULL
);
CREATE TABLE hazardline_store.curve_history (
    run_id integer NOT NULL,
    partition integer NOT NULL,
    key text NOT NULL,
    "time" timestamp with time zone NOT NULL,
    message text NOT NULL,
    date date NOT NULL,
    slot timestamp with time zone NOT NULL
)
PARTITION BY LIST (run_id);
CREATE TABLE hazardline_store.curve_history_live (
    run_id integer NOT NULL,
    partition integer NOT NULL,
    key text NOT NULL,
    "time" timestamp with time zone NOT NULL,
    message text NOT NULL,
    date date NOT NULL,
    slot timestamp with time zone NOT NULL
)
PARTITION BY RANGE (date);
CREATE TABLE hazardline_store.curve_history_live_20260316 (
    run_id integer NOT NULL,
    partition integer NOT NULL,
    key text NOT NULL,
    "time" timestamp with time zone NOT NULL,
    message text NOT NULL,
    date date NOT NULL,
    slot timestamp with time zone NOT NULL
)
WITH (fillfactor='80', toast_tuple_target='8160');
CREATE TABLE hazardline_store.curve_history_live_20260317 (
    run_id integer NOT NULL,
    partition integer NOT NULL,
    key text NOT NULL,
    "time" timestamp with time zone NOT NULL,
    message text NOT NULL,
    date date NOT NULL,
    slot timestamp with time zone NOT NULL
)
WITH (fillfactor='80', toast_tuple_target='8160');
CREATE TABLE hazardline_store.curve_history_replays (
    run_id integer NOT NULL,
    partition integer NOT NULL,
    key text NOT NULL,
    "time" timestamp with time zone NOT NULL,
    message text NOT NULL,
    date date NOT NULL,
    slot timestamp with time zone NOT NULL
)
WITH (toast_tuple_target='8160');
CREATE TABLE hazardline_store.curves (
    run_id integer NOT NULL,
    partition integer NOT NULL,
    key text NOT NULL,
    "time" timestamp with time zone NOT NULL,
    message text NOT NULL
)
WITH (fillfactor='45', toast_tuple_target='8160');
CREATE TABLE hazardline_store.exposure_closes (
    run_id integer NOT NULL,
    partition integer NOT NULL,
    "time" timestamp with time zone NOT NULL,
    booking_ids bigint NOT NULL,
    cash double precision NOT NULL,
    oldest_quote_time timestamp with time zone,
    notional double precision,
    mtm double precision,
    pending_cash double precision,
    cs01 double precision,
    gamma double precision,
    ir01 double precision,
    rec01 double precision,
    theta double precision,
    vod double precision,
    vod_zero double precision,
    vega double precision,
    corr01 double precision,
    trades integer NOT NULL,
    trades_missing integer NOT NULL,
    trades_stale integer NOT NULL,
    trades_incomplete integer NOT NULL,
    trades_quoted integer NOT NULL,
    name text NOT NULL,
    currency text NOT NULL,
    book text NOT NULL,
    product text NOT NULL,
    lane text NOT NULL,
    tenors text,
    cs01_by_tenor double precision[],
    hedges double precision[],
    date date NOT NULL
);
CREATE TABLE hazardline_store.exposure_history (
    run_id integer NOT NULL,
    partition integer NOT NULL,
    "time" timestamp with time zone NOT NULL,
    booking_ids bigint NOT NULL,
    cash double precision NOT NULL,
    oldest_quote_time timestamp with time zone,
    notional double precision,
    mtm double precision,
    pending_cash double precision,
    cs01 double precision,
    gamma double precision,
    ir01 double precision,
    rec01 double precision,
    theta double precision,
    vod double precision,
    vod_zero double precision,
    vega double precision,
    corr01 double precision,
    trades integer NOT NULL,
    trades_missing integer NOT NULL,
    trades_stale integer NOT NULL,
    trades_incomplete integer NOT NULL,
    trades_quoted integer NOT NULL,
    name text NOT NULL,
    currency text NOT NULL,
    book text NOT NULL,
    product text NOT NULL,
    lane text NOT NULL,
    tenors text,
    cs01_by_tenor double precision[],
    hedges double precision[],
    date date NOT NULL,
    slot timestamp with time zone NOT NULL
)
PARTITION BY LIST (run_id);
CREATE TABLE hazardline_store.exposure_history_live (
    run_id integer NOT NULL,
    partition integer NOT NULL,
    "time" timestamp with time zone NOT NULL,
    booking_ids bigint NOT NULL,
    cash double precision NOT NULL,
    oldest_quote_time timestamp with time zone,
    notional double precision,
    mtm double precision,
    pending_cash double precision,
    cs01 double precision,
    gamma double precision,
    ir01 double precision,
    rec01 double precision,
    theta double precision,
    vod double precision,
    vod_zero double precision,
    vega double precision,
    corr01 double precision,
    trades integer NOT NULL,
    trades_missing integer NOT NULL,
    trades_stale integer NOT NULL,
    trades_incomplete integer NOT NULL,
    trades_quoted integer NOT NULL,
    name text NOT NULL,
    currency text NOT NULL,
    book text NOT NULL,
    product text NOT NULL,
    lane text NOT NULL,
    tenors text,
    cs01_by_tenor double precision[],
    hedges double precision[],
    date date NOT NULL,
    slot timestamp with time zone NOT NULL
)
PARTITION BY RANGE (date);
CREATE TABLE hazardline_store.exposure_history_live_20260316 (
    run_id integer NOT NULL,
    partition integer NOT NULL,
    "time" timestamp with time zone NOT NULL,
    booking_ids bigint NOT NULL,
    cash double precision NOT NULL,
    oldest_quote_time timestamp with time zone,
    notional double precision,
    mtm double precision,
    pending_cash double precision,
    cs01 double precision,
    gamma double precision,
    ir01 double precision,
    rec01 double precision,
    theta double precision,
    vod double precision,
    vod_zero double precision,
    vega double precision,
    corr01 double precision,
    trades integer NOT NULL,
    trades_missing integer NOT NULL,
    trades_stale integer NOT NULL,
    trades_incomplete integer NOT NULL,
    trades_quoted integer NOT NULL,
    name text NOT NULL,
    currency text NOT NULL,
    book text NOT NULL,
    product text NOT NULL,
    lane text NOT NULL,
    tenors text,
    cs01_by_tenor double precision[],
    hedges double precision[],
    date date NOT NULL,
    slot timestamp with time zone NOT NULL
)
WITH (fillfactor='80', toast_tuple_target='8160');
CREATE TABLE hazardline_store.exposure_history_live_20260317 (
    run_id integer NOT NULL,
    partition integer NOT NULL,
    "time" timestamp with time zone NOT NULL,
    booking_ids bigint NOT NULL,
    cash double precision NOT NULL,
    oldest_quote_time timestamp with time zone,
    notional double precision,
    mtm double precision,
    pending_cash double precision,
    cs01 double precision,
    gamma double precision,
    ir01 double precision,
    rec01 double precision,
    theta double precision,
    vod double precision,
    vod_zero double precision,
    vega double precision,
    corr01 double precision,
    trades integer NOT NULL,
    trades_missing integer NOT NULL,
    trades_stale integer NOT NULL,
    trades_incomplete integer NOT NULL,
    trades_quoted integer NOT NULL,
    name text NOT NULL,
    currency text NOT NULL,
    book text NOT NULL,
    product text NOT NULL,
    lane text NOT NULL,
    tenors text,
    cs01_by_tenor double precision[],
    hedges double precision[],
    date date NOT NULL,
    slot timestamp with time zone NOT NULL
)
WITH (fillfactor='80', toast_tuple_target='8160');
CREATE TABLE hazardline_store.exposure_history_replays (
    run_id integer NOT NULL,
    partition integer NOT NULL,
    "time" timestamp with time zone NOT NULL,
    booking_ids bigint NOT NULL,
    cash double precision NOT NULL,
    oldest_quote_time timestamp with time zone,
    notional double precision,
    mtm double precision,
    pending_cash double precision,
    cs01 double precision,
    gamma double precision,
    ir01 double precision,
    rec01 double precision,
    theta double precision,
    vod double precision,
    vod_zero double precision,
    vega double precision,
    corr01 double precision,
    trades integer NOT NULL,
    trades_missing integer NOT NULL,
    trades_stale integer NOT NULL,
    trades_incomplete integer NOT NULL,
    trades_quoted integer NOT NULL,
    name text NOT NULL,
    currency text NOT NULL,
    book text NOT NULL,
    product text NOT NULL,
    lane text NOT NULL,
    tenors text,
    cs01_by_tenor double precision[],
    hedges double precision[],
    date date NOT NULL,
    slot timestamp with time zone NOT NULL
);
CREATE TABLE hazardline_store.exposures (
    run_id integer NOT NULL,
    partition integer NOT NULL,
    "time" timestamp with time zone NOT NULL,
    booking_ids bigint NOT NULL,
    cash double precision NOT NULL,
    oldest_quote_time timestamp with time zone,
    notional double precision,
    mtm double precision,
    pending_cash double precision,
    cs01 double precision,
    gamma double precision,
    ir01 double precision,
    rec01 double precision,
    theta double precision,
    vod double precision,
    vod_zero double precision,
    vega double precision,
    corr01 double precision,
    trades integer NOT NULL,
    trades_missing integer NOT NULL,
    trades_stale integer NOT NULL,
    trades_incomplete integer NOT NULL,
    trades_quoted integer NOT NULL,
    name text NOT NULL,
    currency text NOT NULL,
    book text NOT NULL,
    product text NOT NULL,
    lane text NOT NULL,
    tenors text,
    cs01_by_tenor double precision[],
    hedges double precision[]
)
WITH (fillfactor='45');
CREATE TABLE hazardline_store.limit_breaches (
    id bigint NOT NULL,
    run_id integer NOT NULL,
    limit_id text NOT NULL,
    measure text NOT NULL,
    amount double precision NOT NULL,
    currency text NOT NULL,
    book text,
    entity text,
    sector text,
    value double precision,
    reason text NOT NULL,
    trades_missing integer NOT NULL,
    began timestamp with time zone NOT NULL,
    cleared timestamp with time zone,
    published text
);
ALTER TABLE hazardline_store.limit_breaches ALTER COLUMN id ADD GENERATED BY DEFAULT AS IDENTITY (
    SEQUENCE NAME hazardline_store.limit_breaches_id_seq
    START WITH 1
    INCREMENT BY 1
    NO MINVALUE
    NO MAXVALUE
    CACHE 1
);
CREATE VIEW hazardline_store.market AS
 SELECT r.run,
    r.run_id,
    r."time" AS run_time,
    r.max_quote_age,
    c.key,
    c."time",
    (c.message)::jsonb AS message
   FROM (hazardline_store.run_state r
     JOIN hazardline_store.curves c ON ((c.run_id = r.run_id)))
  WHERE ((c.partition = 0) OR (split_part(c.key, '/'::text, 1) <> ALL (ARRAY['rates'::text, 'default'::text, 'fx'::text])));
CREATE TABLE hazardline_store.market_closes (
    run_id integer NOT NULL,
    date date NOT NULL,
    partition integer NOT NULL,
    labels_hash text NOT NULL,
    labels text NOT NULL,
    levels bytea NOT NULL,
    borrowed text NOT NULL
);
CREATE TABLE hazardline_store.reader (
    role text NOT NULL,
    password text NOT NULL
);
CREATE TABLE hazardline_store.rejections (
    id bigint NOT NULL,
    run_id integer NOT NULL,
    source text NOT NULL,
    reason text NOT NULL,
    record text NOT NULL,
    place text,
    rejected_at timestamp with time zone DEFAULT now() NOT NULL
);
ALTER TABLE hazardline_store.rejections ALTER COLUMN id ADD GENERATED BY DEFAULT AS IDENTITY (
    SEQUENCE NAME hazardline_store.rejections_id_seq
    START WITH 1
    INCREMENT BY 1
    NO MINVALUE
    NO MAXVALUE
    CACHE 1
);
ALTER TABLE hazardline_store.runs ALTER COLUMN id ADD GENERATED BY DEFAULT AS IDENTITY (
    SEQUENCE NAME hazardline_store.runs_id_seq
    START WITH 1
    INCREMENT BY 1
    NO MINVALUE
    NO MAXVALUE
    CACHE 1
);
CREATE TABLE hazardline_store.valuation_closes (
    run_id integer NOT NULL,
    partition integer NOT NULL,
    booking_id bigint NOT NULL,
    "time" timestamp with time zone NOT NULL,
    curve_version bigint,
    quote_time timestamp with time zone,
    oldest_quote_time timestamp with time zone,
    mtm double precision,
    accrued double precision,
    clean_mtm double precision,
    upfront double precision,
    cash_settlement double precision,
    pending_cash double precision,
    par_spread_bp double precision,
    rpv01 double precision,
    cs01 double precision,
    gamma double precision,
    ir01 double precision,
    rec01 double precision,
    theta double precision,
    vod double precision,
    vod_zero double precision,
    delta double precision,
    vega double precision,
    corr01 double precision,
    intrinsic_mtm double precision,
    valuation_date date NOT NULL,
    status text NOT NULL,
    reason text NOT NULL,
    tenors text NOT NULL,
    rate_tenors text NOT NULL,
    cs01_by_tenor double precision[] NOT NULL,
    hedges double precision[] NOT NULL,
    ir01_by_tenor double precision[] NOT NULL,
    rate_hedges double precision[] NOT NULL,
    details text,
    points text,
    lines text,
    by_name double precision[],
    date date NOT NULL
);
ALTER TABLE ONLY hazardline_store.valuation_closes ALTER COLUMN by_name SET STORAGE EXTERNAL;
CREATE TABLE hazardline_store.valuation_history (
    run_id integer NOT NULL,
    partition integer NOT NULL,
    booking_id bigint NOT NULL,
    "time" timestamp with time zone NOT NULL,
    curve_version bigint,
    quote_time timestamp with time zone,
    oldest_quote_time timestamp with time zone,
    mtm double precision,
    accrued double precision,
    clean_mtm double precision,
    upfront double precision,
    cash_settlement double precision,
    pending_cash double precision,
    par_spread_bp double precision,
    rpv01 double precision,
    cs01 double precision,
    gamma double precision,
    ir01 double precision,
    rec01 double precision,
    theta double precision,
    vod double precision,
    vod_zero double precision,
    delta double precision,
    vega double precision,
    corr01 double precision,
    intrinsic_mtm double precision,
    valuation_date date NOT NULL,
    status text NOT NULL,
    reason text NOT NULL,
    tenors text NOT NULL,
    rate_tenors text NOT NULL,
    cs01_by_tenor double precision[] NOT NULL,
    hedges double precision[] NOT NULL,
    ir01_by_tenor double precision[] NOT NULL,
    rate_hedges double precision[] NOT NULL,
    details text,
    points text,
    lines text,
    by_name double precision[],
    date date NOT NULL,
    slot timestamp with time zone NOT NULL
)
PARTITION BY LIST (run_id);
ALTER TABLE ONLY hazardline_store.valuation_history ALTER COLUMN by_name SET STORAGE EXTERNAL;
CREATE TABLE hazardline_store.valuation_history_live (
    run_id integer NOT NULL,
    partition integer NOT NULL,
    booking_id bigint NOT NULL,
    "time" timestamp with time zone NOT NULL,
    curve_version bigint,
    quote_time timestamp with time zone,
    oldest_quote_time timestamp with time zone,
    mtm double precision,
    accrued double precision,
    clean_mtm double precision,
    upfront double precision,
    cash_settlement double precision,
    pending_cash double precision,
    par_spread_bp double precision,
    rpv01 double precision,
    cs01 double precision,
    gamma double precision,
    ir01 double precision,
    rec01 double precision,
    theta double precision,
    vod double precision,
    vod_zero double precision,
    delta double precision,
    vega double precision,
    corr01 double precision,
    intrinsic_mtm double precision,
    valuation_date date NOT NULL,
    status text NOT NULL,
    reason text NOT NULL,
    tenors text NOT NULL,
    rate_tenors text NOT NULL,
    cs01_by_tenor double precision[] NOT NULL,
    hedges double precision[] NOT NULL,
    ir01_by_tenor double precision[] NOT NULL,
    rate_hedges double precision[] NOT NULL,
    details text,
    points text,
    lines text,
    by_name double precision[],
    date date NOT NULL,
    slot timestamp with time zone NOT NULL
)
PARTITION BY RANGE (date);
ALTER TABLE ONLY hazardline_store.valuation_history_live ALTER COLUMN by_name SET STORAGE EXTERNAL;
CREATE TABLE hazardline_store.valuation_history_live_20260316 (
    run_id integer NOT NULL,
    partition integer NOT NULL,
    booking_id bigint NOT NULL,
    "time" timestamp with time zone NOT NULL,
    curve_version bigint,
    quote_time timestamp with time zone,
    oldest_quote_time timestamp with time zone,
    mtm double precision,
    accrued double precision,
    clean_mtm double precision,
    upfront double precision,
    cash_settlement double precision,
    pending_cash double precision,
    par_spread_bp double precision,
    rpv01 double precision,
    cs01 double precision,
    gamma double precision,
    ir01 double precision,
    rec01 double precision,
    theta double precision,
    vod double precision,
    vod_zero double precision,
    delta double precision,
    vega double precision,
    corr01 double precision,
    intrinsic_mtm double precision,
    valuation_date date NOT NULL,
    status text NOT NULL,
    reason text NOT NULL,
    tenors text NOT NULL,
    rate_tenors text NOT NULL,
    cs01_by_tenor double precision[] NOT NULL,
    hedges double precision[] NOT NULL,
    ir01_by_tenor double precision[] NOT NULL,
    rate_hedges double precision[] NOT NULL,
    details text,
    points text,
    lines text,
    by_name double precision[],
    date date NOT NULL,
    slot timestamp with time zone NOT NULL
)
WITH (fillfactor='80', toast_tuple_target='8160');
CREATE TABLE hazardline_store.valuation_history_live_20260317 (
    run_id integer NOT NULL,
    partition integer NOT NULL,
    booking_id bigint NOT NULL,
    "time" timestamp with time zone NOT NULL,
    curve_version bigint,
    quote_time timestamp with time zone,
    oldest_quote_time timestamp with time zone,
    mtm double precision,
    accrued double precision,
    clean_mtm double precision,
    upfront double precision,
    cash_settlement double precision,
    pending_cash double precision,
    par_spread_bp double precision,
    rpv01 double precision,
    cs01 double precision,
    gamma double precision,
    ir01 double precision,
    rec01 double precision,
    theta double precision,
    vod double precision,
    vod_zero double precision,
    delta double precision,
    vega double precision,
    corr01 double precision,
    intrinsic_mtm double precision,
    valuation_date date NOT NULL,
    status text NOT NULL,
    reason text NOT NULL,
    tenors text NOT NULL,
    rate_tenors text NOT NULL,
    cs01_by_tenor double precision[] NOT NULL,
    hedges double precision[] NOT NULL,
    ir01_by_tenor double precision[] NOT NULL,
    rate_hedges double precision[] NOT NULL,
    details text,
    points text,
    lines text,
    by_name double precision[],
    date date NOT NULL,
    slot timestamp with time zone NOT NULL
)
WITH (fillfactor='80', toast_tuple_target='8160');
CREATE TABLE hazardline_store.valuation_history_replays (
    run_id integer NOT NULL,
    partition integer NOT NULL,
    booking_id bigint NOT NULL,
    "time" timestamp with time zone NOT NULL,
    curve_version bigint,
    quote_time timestamp with time zone,
    oldest_quote_time timestamp with time zone,
    mtm double precision,
    accrued double precision,
    clean_mtm double precision,
    upfront double precision,
    cash_settlement double precision,
    pending_cash double precision,
    par_spread_bp double precision,
    rpv01 double precision,
    cs01 double precision,
    gamma double precision,
    ir01 double precision,
    rec01 double precision,
    theta double precision,
    vod double precision,
    vod_zero double precision,
    delta double precision,
    vega double precision,
    corr01 double precision,
    intrinsic_mtm double precision,
    valuation_date date NOT NULL,
    status text NOT NULL,
    reason text NOT NULL,
    tenors text NOT NULL,
    rate_tenors text NOT NULL,
    cs01_by_tenor double precision[] NOT NULL,
    hedges double precision[] NOT NULL,
    ir01_by_tenor double precision[] NOT NULL,
    rate_hedges double precision[] NOT NULL,
    details text,
    points text,
    lines text,
    by_name double precision[],
    date date NOT NULL,
    slot timestamp with time zone NOT NULL
);
ALTER TABLE ONLY hazardline_store.valuation_history_replays ALTER COLUMN by_name SET STORAGE EXTERNAL;
CREATE VIEW public.base_correlations AS
 SELECT market.run,
    (market.message ->> 'name'::text) AS name,
    (market.message ->> 'currency'::text) AS currency,
    NULLIF(p.tenor, ''::text) AS tenor,
    p.maturity,
    p.attach_pct,
    p.detach_pct,
    p.kind,
    p.quote,
    p.coupon_bp,
    p.correlation_pct,
    (market.message ->> 'status'::text) AS status,
    COALESCE(NULLIF(p.reason, ''::text), (market.message ->> 'reason'::text)) AS reason,
    market."time"
   FROM hazardline_store.market,
    LATERAL jsonb_to_recordset((market.message -> 'points'::text)) p(kind text, tenor text, maturity date, attach_pct double precision, detach_pct double precision, coupon_bp double precision, quote double precision, correlation_pct double precision, reason text)
  WHERE starts_with(market.key, 'correlation/'::text);
CREATE VIEW public.bookings AS
 SELECT r.name AS run,
    b.id AS booking_id,
    b.subject,
    b.key,
    b.action,
    b."time",
    NULLIF(b.effective_date, '0001-01-01'::date) AS effective_date,
    b.recorded_at,
    b.source,
    (b.terms)::jsonb AS terms
   FROM (hazardline_store.runs r
     JOIN hazardline_store.bookings b ON ((b.run_id = r.id)))
  WHERE (NOT b.implied);
CREATE VIEW public.breaches AS
 SELECT r.name AS run,
    b.id AS breach_id,
    b.limit_id,
    b.measure,
    b.book,
    b.entity,
    b.sector,
    b.amount,
    b.currency,
    b.value,
    b.reason,
    b.began,
    b.cleared
   FROM (hazardline_store.runs r
     JOIN hazardline_store.limit_breaches b ON ((b.run_id = r.id)));
CREATE VIEW public.cash_flows AS
 SELECT r.run,
    f.trade_id,
    f.date,
    f.kind,
    f.amount,
    f.book,
    f.product,
    f.name,
    f.currency
   FROM hazardline_store.run_state r,
    LATERAL hazardline_store.cash_paid(r.run_id, r.date, r.booked) f(booking_id, trade_id, date, kind, amount, book, product, name, currency, counterparty, lane);
CREATE VIEW public.current_curves AS
 SELECT market.run,
    (market.message ->> 'type'::text) AS kind,
    (market.message ->> 'name'::text) AS name,
    (market.message ->> 'currency'::text) AS currency,
    (market.message ->> 'status'::text) AS status,
    (market.message ->> 'reason'::text) AS reason,
    ((market.message ->> 'date'::text))::date AS valuation_date,
    market."time",
    ((market.message ->> 'curve_version'::text))::bigint AS curve_version,
    ((market.message ->> 'recovery_pct'::text))::double precision AS recovery_pct,
    ( SELECT ((market.run_time - min(((standing.quote ->> 'time'::text))::timestamp with time zone)) > market.max_quote_age)
           FROM jsonb_each(hazardline_store.quotes_of(market.message)) standing(tenor, quote)
          WHERE (COALESCE((market.message -> 'tenors'::text), ((market.message -> 'discounting'::text) -> 'tenors'::text)) ? standing.tenor)) AS old_quotes,
    hazardline_store.quotes_of(market.message) AS quotes,
    hazardline_store.knots_of(market.message) AS knots
   FROM hazardline_store.market
  WHERE (starts_with(market.key, 'credit/'::text) OR starts_with(market.key, 'rates/'::text));
CREATE VIEW public.current_hedges AS
 SELECT h.run,
    h.book,
    h.name,
    h.currency,
    h.tenor,
    ((pillar.quote ->> 'maturity'::text))::date AS maturity,
    (COALESCE((pillar.quote ->> 'coupon_bp'::text), (pillar.quote ->> 'value'::text)))::double precision AS coupon_bp,
    h.hedge,
    h.cs01,
    h.trades_missing,
    h.trades_stale
   FROM (( SELECT v.run,
            v.book,
            v.name,
            v.currency,
            bucket.tenor,
            sum(bucket.hedge) AS hedge,
            sum(bucket.cs01) AS cs01,
            max(v.trades_missing) AS trades_missing,
            max(v.trades_stale) AS trades_stale
           FROM (( SELECT credit_risk.run,
                    credit_risk.book,
                    credit_risk.name,
                    credit_risk.currency,
                    credit_risk.status,
                    credit_risk.is_missing,
                    credit_risk.vod,
                    credit_risk.vod_zero,
                    credit_risk.tenors,
                    credit_risk.cs01_by_tenor,
                    credit_risk.hedges,
                    count(*) FILTER (WHERE credit_risk.is_missing) OVER holding AS trades_missing,
                    count(*) FILTER (WHERE (credit_risk.status = 'stale'::text)) OVER holding AS trades_stale
                   FROM hazardline_store.credit_risk
                  WINDOW holding AS (PARTITION BY credit_risk.run, credit_risk.book, credit_risk.name, credit_risk.currency)) v
             LEFT JOIN LATERAL UNNEST(string_to_array(v.tenors, ','::text), v.hedges, v.cs01_by_tenor) bucket(tenor, hedge, cs01) ON (true))
          WHERE ((bucket.tenor IS NOT NULL) OR v.is_missing)
          GROUP BY v.run, v.book, v.name, v.currency, bucket.tenor) h
     LEFT JOIN ( SELECT market.run,
            market.key,
            standing.tenor,
            standing.quote
           FROM hazardline_store.market,
            LATERAL jsonb_each(hazardline_store.quotes_of(market.message)) standing(tenor, quote)
          WHERE starts_with(market.key, 'credit/'::text)) pillar ON (((pillar.run = h.run) AND (pillar.key = ((('credit/'::text || h.currency) || '/'::text) || h.name)) AND (pillar.tenor = h.tenor))));
CREATE VIEW public.current_rate_hedges AS
 SELECT h.run,
    h.book,
    h.currency,
    h.tenor,
    ((pillar.knot ->> 'maturity'::text))::date AS maturity,
    h.hedge,
    h.ir01,
    h.trades_missing,
    h.trades_stale
   FROM (( SELECT v.run,
            v.book,
            v.currency,
            bucket.tenor,
            sum(bucket.hedge) AS hedge,
            sum(bucket.ir01) AS ir01,
            max(v.trades_missing) AS trades_missing,
            max(v.trades_stale) AS trades_stale
           FROM (( SELECT valued_book.run,
                    valued_book.run_id,
                    valued_book.booking_id,
                    valued_book.trade_id,
                    valued_book.book,
                    valued_book.product,
                    valued_book.name,
                    valued_book.currency,
                    valued_book.side,
                    valued_book.notional,
                    valued_book.coupon_bp,
                    valued_book.maturity,
                    valued_book.counterparty,
                    valued_book.status,
                    valued_book.reason,
                    valued_book.valuation_date,
                    valued_book."time",
                    valued_book.quote_time,
                    valued_book.old_quotes,
                    valued_book.curve_version,
                    valued_book.mtm,
                    valued_book.accrued,
                    valued_book.clean_mtm,
                    valued_book.upfront,
                    valued_book.cash_settlement,
                    valued_book.pending_cash,
                    valued_book.par_spread_bp,
                    valued_book.rpv01,
                    valued_book.cs01,
                    valued_book.gamma,
                    valued_book.ir01,
                    valued_book.rec01,
                    valued_book.theta,
                    valued_book.vod,
                    valued_book.vod_zero,
                    valued_book.delta,
                    valued_book.vega,
                    valued_book.corr01,
                    valued_book.intrinsic_mtm,
                    valued_book.oldest_quote_time,
                    valued_book.tenors,
                    valued_book.rate_tenors,
                    valued_book.cs01_by_tenor,
                    valued_book.hedges,
                    valued_book.ir01_by_tenor,
                    valued_book.rate_hedges,
                    valued_book.details,
                    valued_book.points,
                    valued_book.lines,
                    valued_book.by_name,
                    count(*) FILTER (WHERE (valued_book.mtm IS NULL)) OVER holding AS trades_missing,
                    count(*) FILTER (WHERE (valued_book.status = 'stale'::text)) OVER holding AS trades_stale
                   FROM hazardline_store.valued_book
                  WINDOW holding AS (PARTITION BY valued_book.run, valued_book.book, valued_book.currency)) v
             LEFT JOIN LATERAL UNNEST(string_to_array(v.rate_tenors, ','::text), v.rate_hedges, v.ir01_by_tenor) bucket(tenor, hedge, ir01) ON (true))
          WHERE ((bucket.tenor IS NOT NULL) OR (v.mtm IS NULL))
          GROUP BY v.run, v.book, v.currency, bucket.tenor) h
     LEFT JOIN ( SELECT market.run,
            market.key,
            knot.value AS knot
           FROM hazardline_store.market,
            LATERAL jsonb_array_elements(hazardline_store.knots_of(market.message)) knot(value)
          WHERE starts_with(market.key, 'rates/'::text)) pillar ON (((pillar.run = h.run) AND (pillar.key = ('rates/'::text || h.currency)) AND ((pillar.knot ->> 'tenor'::text) = h.tenor))));
CREATE VIEW public.current_tranche_hedges AS
 SELECT v.run,
    v.book,
    COALESCE(p.name, v.name) AS name,
    v.currency,
    p.point,
    p.tenor,
    p.attach_pct,
    p.detach_pct,
    sum(p.corr01) AS corr01,
    sum(p.hedge) AS hedge,
    count(*) FILTER (WHERE (v.mtm IS NULL)) AS trades_missing,
    count(*) FILTER (WHERE (v.status = 'stale'::text)) AS trades_stale
   FROM (hazardline_store.valued_book v
     LEFT JOIN LATERAL hazardline_store.each_point(v.points, v.side, v.notional) p(point, name, tenor, attach_pct, detach_pct, corr01, hedge) ON (true))
  WHERE ((v.product = ANY (ARRAY['tranche'::text, 'basket'::text])) AND ((p.point IS NOT NULL) OR (v.mtm IS NULL)))
  GROUP BY v.run, v.book, COALESCE(p.name, v.name), v.currency, p.point, p.tenor, p.attach_pct, p.detach_pct;
CREATE VIEW public.current_valuations AS
 SELECT valued_book.run,
    valued_book.trade_id,
    valued_book.book,
    valued_book.product,
    valued_book.name,
    valued_book.currency,
    valued_book.side,
    valued_book.notional,
    valued_book.coupon_bp,
    valued_book.maturity,
    valued_book.counterparty,
    valued_book.status,
    valued_book.reason,
    valued_book.valuation_date,
    valued_book."time",
    valued_book.quote_time,
    valued_book.old_quotes,
    valued_book.curve_version,
    valued_book.mtm,
    valued_book.accrued,
    valued_book.clean_mtm,
    valued_book.upfront,
    valued_book.cash_settlement,
    valued_book.pending_cash,
    valued_book.par_spread_bp,
    valued_book.rpv01,
    valued_book.cs01,
    valued_book.gamma,
    valued_book.ir01,
    valued_book.rec01,
    valued_book.theta,
    valued_book.vod,
    valued_book.vod_zero,
    valued_book.delta,
    valued_book.vega,
    valued_book.corr01,
    valued_book.intrinsic_mtm,
    (valued_book.details)::jsonb AS details,
    hazardline_store.by_tenor(valued_book.tenors, valued_book.cs01_by_tenor, valued_book.mtm) AS cs01_by_tenor,
    hazardline_store.by_tenor(valued_book.tenors, valued_book.hedges, valued_book.mtm) AS hedges,
    hazardline_store.by_tenor(valued_book.rate_tenors, valued_book.ir01_by_tenor, valued_book.mtm) AS ir01_by_tenor,
    hazardline_store.by_tenor(valued_book.rate_tenors, valued_book.rate_hedges, valued_book.mtm) AS rate_hedges,
    hazardline_store.of_names('cs01'::text, valued_book.lines, valued_book.by_name) AS cs01_by_name,
    hazardline_store.of_names('vod'::text, valued_book.lines, valued_book.by_name) AS vod_by_name,
    hazardline_store.of_names('hedges'::text, valued_book.lines, valued_book.by_name) AS hedges_by_name,
    hazardline_store.of_points('corr01'::text, valued_book.points, valued_book.side, valued_book.notional) AS corr01_by_point,
    hazardline_store.of_points('hedge'::text, valued_book.points, valued_book.side, valued_book.notional) AS tranche_hedges
   FROM hazardline_store.valued_book;
CREATE VIEW public.curve_history AS
 SELECT r.name AS run,
    split_part(c.key, '/'::text, 1) AS kind,
    substr(c.key,
        CASE
            WHEN starts_with(c.key, 'credit/'::text) THEN 12
            ELSE 7
        END) AS name,
    "left"(split_part(c.key, '/'::text, 2), 3) AS currency,
    c.date,
    c."time",
    c.is_close,
    (c.message ->> 'status'::text) AS status,
    (c.message ->> 'reason'::text) AS reason,
    ((c.message ->> 'curve_version'::text))::bigint AS curve_version,
    ((c.message ->> 'recovery_pct'::text))::double precision AS recovery_pct,
    hazardline_store.quotes_of(c.message) AS quotes,
    hazardline_store.knots_of(c.message) AS knots
   FROM (( SELECT false AS is_close,
            curve_history.run_id,
            curve_history.key,
            curve_history.date,
            curve_history."time",
            (curve_history.message)::jsonb AS message
           FROM hazardline_store.curve_history
        UNION ALL
         SELECT true,
            curve_closes.run_id,
            curve_closes.key,
            curve_closes.date,
            curve_closes."time",
            (curve_closes.message)::jsonb AS message
           FROM hazardline_store.curve_closes) c
     JOIN hazardline_store.runs r ON ((r.id = c.run_id)))
  WHERE (starts_with(c.key, 'credit/'::text) OR starts_with(c.key, 'rates/'::text));
CREATE VIEW public.cva_by_correlation AS
 SELECT market.run,
    (market.message ->> 'name'::text) AS counterparty,
    (market.message ->> 'currency'::text) AS currency,
    p.correlation,
    p.cva,
    p.standard_error,
    market."time"
   FROM hazardline_store.market,
    LATERAL jsonb_to_recordset((market.message -> 'by_correlation'::text)) p(correlation double precision, cva double precision, standard_error double precision)
  WHERE starts_with(market.key, 'cva/'::text);
CREATE VIEW public.cva_by_counterparty AS
 SELECT s.run,
    s.counterparty,
    s.currency,
        CASE
            WHEN (c.status IS NULL) THEN 'no_market'::text
            WHEN (lag.is_behind AND (c.cva IS NOT NULL)) THEN 'stale'::text
            ELSE c.status
        END AS status,
        CASE
            WHEN ((c.status IS NOT NULL) AND (NOT lag.is_behind)) THEN c.reason
            WHEN (c.status IS NOT NULL) THEN 'not valued since its latest booking'::text
            WHEN (inputs.message @? '$."quotes"[*]?(@."parameter" starts with "default_correlation" && exists (@."value"?(@ != null)))'::jsonpath) THEN 'not valued yet'::text
            ELSE ('no model_parameter default_correlation for '::text || s.counterparty)
        END AS reason,
    s.trades,
        CASE
            WHEN (c.cva IS NULL) THEN s.trades
            ELSE ( SELECT COALESCE(sum(cardinality(each.trade_ids)), (0)::bigint) AS "coalesce"
               FROM jsonb_to_recordset(c.left_out) each(trade_ids text[]))
        END AS trades_left_out,
    c.mtm,
    c.cva,
    c.standard_error,
    c.cva_independent,
    c.independent_error,
    (c.cva - c.cva_independent) AS wrong_way,
    c.counterparty_cs01,
    c.reference_cs01,
    c.corr01,
    c.date AS valuation_date,
    c."time",
    ((m.run_time - c.oldest_quote_time) > m.max_quote_age) AS old_quotes
   FROM (((( SELECT in_force.run,
            in_force.counterparty,
            in_force.currency,
            count(*) AS trades,
            sum(in_force.id) AS booking_ids
           FROM hazardline_store.in_force
          WHERE ((in_force.subject = 'trade'::text) AND (in_force.counterparty IS NOT NULL))
          GROUP BY in_force.run, in_force.counterparty, in_force.currency) s
     LEFT JOIN hazardline_store.market m ON (((m.run = s.run) AND (m.key = ((('cva/'::text || s.currency) || '/'::text) || s.counterparty)))))
     LEFT JOIN hazardline_store.market inputs ON (((inputs.run = s.run) AND (inputs.key = ('model/'::text || s.counterparty)))))
     LEFT JOIN LATERAL jsonb_to_record(m.message) c(date date, "time" timestamp with time zone, status text, reason text, trades integer, booking_ids bigint, mtm double precision, cva double precision, standard_error double precision, cva_independent double precision, independent_error double precision, counterparty_cs01 double precision, reference_cs01 double precision, corr01 double precision, oldest_quote_time timestamp with time zone, left_out jsonb) ON ((c.trades > 0))),
    LATERAL ( SELECT ((c.trades <> s.trades) OR ((c.booking_ids)::numeric <> s.booking_ids)) AS is_behind) lag;
CREATE VIEW public.cva_by_name AS
 SELECT market.run,
    (market.message ->> 'name'::text) AS counterparty,
    (market.message ->> 'currency'::text) AS currency,
    n.name,
    n.trades,
    n.correlation,
    n.mtm,
    n.cs01,
    n.reason,
    market."time"
   FROM hazardline_store.market,
    LATERAL jsonb_to_recordset((market.message -> 'names'::text)) n(name text, trades integer, correlation double precision, mtm double precision, cs01 double precision, reason text)
  WHERE starts_with(market.key, 'cva/'::text);
CREATE VIEW public.cva_left_out AS
 SELECT b.run,
    b.counterparty,
    b.currency,
    b.key AS trade_id,
    b.book,
    b.product,
    b.name,
    o.reason
   FROM (((hazardline_store.market m
     CROSS JOIN LATERAL jsonb_to_recordset((m.message -> 'left_out'::text)) o(reason text, trade_ids text[]))
     CROSS JOIN LATERAL unnest(o.trade_ids) trade_id(trade_id))
     JOIN hazardline_store.in_force b ON (((b.run_id = m.run_id) AND (b.subject = 'trade'::text) AND (b.key = trade_id.trade_id))))
  WHERE starts_with(m.key, 'cva/'::text);
CREATE VIEW public.defaults AS
 SELECT market.run,
    (market.message ->> 'name'::text) AS name,
    ((market.message ->> 'defaulted_on'::text))::date AS defaulted_on,
    ((market.message ->> 'settled_on'::text))::date AS settled_on,
    ((market.message ->> 'final_price'::text))::double precision AS final_price
   FROM hazardline_store.market
  WHERE (starts_with(market.key, 'default/'::text) AND ((market.message ->> 'defaulted_on'::text) IS NOT NULL));
CREATE VIEW public.exposure_profiles AS
 SELECT market.run,
    (market.message ->> 'name'::text) AS counterparty,
    (market.message ->> 'currency'::text) AS currency,
    p.date,
    p.expected_exposure,
    p.exposure_at_default,
    p.peak_exposure,
    p.default_probability,
    p.cva,
    market."time"
   FROM hazardline_store.market,
    LATERAL jsonb_to_recordset((market.message -> 'profile'::text)) p(date date, expected_exposure double precision, exposure_at_default double precision, peak_exposure double precision, default_probability double precision, cva double precision)
  WHERE starts_with(market.key, 'cva/'::text);
CREATE VIEW public.fx_rates AS
 SELECT market.run,
    (market.message ->> 'currency'::text) AS currency,
    ((market.message ->> 'usd'::text))::double precision AS usd,
    quote_time.quote_time,
    ((market.run_time - quote_time.quote_time) > market.max_quote_age) AS old_quotes
   FROM hazardline_store.market,
    LATERAL CAST(((((market.message -> 'quotes'::text) -> 0) ->> 'time'::text))::timestamp with time zone AS timestamp with time zone) quote_time(quote_time)
  WHERE (starts_with(market.key, 'fx/'::text) AND ((market.message ->> 'usd'::text) IS NOT NULL));
CREATE TABLE public.hazardline_revision (
    version_num character varying(32) NOT NULL
);
CREATE VIEW public.index_basis AS
 SELECT market.run,
    (market.message ->> 'name'::text) AS name,
    (market.message ->> 'currency'::text) AS currency,
    p.tenor,
    p.maturity,
    p.coupon_bp,
    p.spread_bp,
    p.intrinsic_spread_bp,
    (p.spread_bp - p.intrinsic_spread_bp) AS basis_bp,
    p.average_spread_bp,
    p.upfront_pct,
    p.intrinsic_upfront_pct,
    p.spread_multiplier,
    p.hazard_multiplier,
    ((market.message ->> 'factor'::text))::double precision AS factor,
    (1 + ((market.message ->> 'names_defaulted'::text))::integer) AS index_version,
    ((market.message ->> 'names'::text))::integer AS names,
    ((market.message ->> 'names_lacking'::text))::integer AS names_lacking,
    (market.message ->> 'reason'::text) AS reason,
    market."time"
   FROM hazardline_store.market,
    LATERAL jsonb_to_recordset((market.message -> 'points'::text)) p(tenor text, maturity date, coupon_bp double precision, spread_bp double precision, upfront_pct double precision, intrinsic_spread_bp double precision, intrinsic_upfront_pct double precision, average_spread_bp double precision, spread_multiplier double precision, hazard_multiplier double precision)
  WHERE starts_with(market.key, 'basis/'::text);
CREATE VIEW public.limits AS
 SELECT in_force.run,
    in_force.key AS limit_id,
    t.measure,
    t.amount,
    t.currency,
    t.book,
    t.entity,
    t.sector,
    t.per
   FROM hazardline_store.in_force,
    LATERAL jsonb_to_record((in_force.terms)::jsonb) t(measure text, amount double precision, currency text, book text, entity text, sector text, per text)
  WHERE (in_force.subject = 'limit'::text);
CREATE VIEW public.loss_distributions AS
 SELECT market.run,
    (market.message ->> 'name'::text) AS name,
    (market.message ->> 'currency'::text) AS currency,
    ((market.message ->> 'horizon'::text))::date AS horizon,
    p.loss_pct,
    p.probability,
    market."time"
   FROM hazardline_store.market,
    LATERAL jsonb_to_recordset((market.message -> 'losses'::text)) p(loss_pct double precision, probability double precision)
  WHERE starts_with(market.key, 'correlation/'::text);
CREATE VIEW public.model_fits AS
 SELECT market.run,
    (market.message ->> 'name'::text) AS name,
    (market.message ->> 'currency'::text) AS currency,
    f.model,
    f.status,
    f.reason,
    f.fit_error,
    f.parameters,
    market."time"
   FROM hazardline_store.market,
    LATERAL jsonb_to_recordset((market.message -> 'fits'::text)) f(model text, status text, reason text, fit_error double precision, parameters jsonb)
  WHERE starts_with(market.key, 'fits/'::text);
CREATE VIEW public.model_inputs AS
 SELECT market.run,
    (market.message ->> 'name'::text) AS name,
    q.kind,
    q.currency,
    NULLIF(q.tenor, ''::text) AS tenor,
        CASE
            WHEN (q.kind = 'vol_pct'::text) THEN q.maturity
            ELSE NULL::date
        END AS expiry,
    q.strike,
    q.attach_pct,
    q.detach_pct,
    q.coupon_bp,
    q.parameter,
    q.value,
    q."time" AS quote_time,
    ((market.run_time - q."time") > market.max_quote_age) AS old_quotes
   FROM hazardline_store.market,
    LATERAL jsonb_to_recordset((market.message -> 'quotes'::text)) q(kind text, currency text, tenor text, maturity date, strike double precision, coupon_bp double precision, parameter text, attach_pct double precision, detach_pct double precision, value double precision, "time" timestamp with time zone)
  WHERE (starts_with(market.key, 'model/'::text) AND (q.value IS NOT NULL));
CREATE VIEW public.model_skews AS
 SELECT market.run,
    (market.message ->> 'name'::text) AS name,
    (market.message ->> 'currency'::text) AS currency,
    f.model,
    p.maturity,
    p.attach_pct,
    p.detach_pct,
    p.unit,
    p.quote,
    p.model_quote,
    p.correlation_pct,
    (p.model_quote - p.quote) AS error,
    market."time"
   FROM hazardline_store.market,
    LATERAL jsonb_to_recordset((market.message -> 'fits'::text)) f(model text, points jsonb),
    LATERAL jsonb_to_recordset(f.points) p(maturity date, attach_pct double precision, detach_pct double precision, unit text, quote double precision, model_quote double precision, correlation_pct double precision)
  WHERE starts_with(market.key, 'fits/'::text);
CREATE VIEW public.names AS
 SELECT in_force.run,
    in_force.key AS name,
    ((in_force.terms)::jsonb ->> 'entity'::text) AS entity,
    ((in_force.terms)::jsonb ->> 'seniority'::text) AS seniority,
    ((in_force.terms)::jsonb ->> 'sector'::text) AS sector,
    (((in_force.terms)::jsonb ->> 'series_start'::text))::date AS series_start
   FROM hazardline_store.in_force
  WHERE (in_force.subject = 'name'::text);
CREATE VIEW public.portfolios AS
 SELECT in_force.run,
    ((in_force.terms)::jsonb ->> 'portfolio'::text) AS portfolio,
    ((in_force.terms)::jsonb ->> 'name'::text) AS name,
    (((in_force.terms)::jsonb ->> 'weight'::text))::double precision AS weight
   FROM hazardline_store.in_force
  WHERE (in_force.subject = 'constituent'::text);
CREATE VIEW public.rejected_ticks AS
 SELECT r.name AS run,
    j.id,
    j.rejected_at,
    j.source,
    j.reason,
    j.record
   FROM (hazardline_store.runs r
     JOIN hazardline_store.rejections j ON ((j.run_id = r.id)));
CREATE VIEW public.risk_by_book AS
 SELECT valued_book.run,
    valued_book.book,
    valued_book.currency,
    count(*) AS trades,
    (count(*) - count(valued_book.mtm)) AS trades_missing,
    count(*) FILTER (WHERE (valued_book.status = 'stale'::text)) AS trades_stale,
    (count(valued_book.mtm) - count((((valued_book.pending_cash + valued_book.gamma) + valued_book.rec01) + valued_book.theta))) AS trades_incomplete,
    count(*) FILTER (WHERE valued_book.old_quotes) AS trades_on_old_quotes,
    sum(valued_book.mtm) AS mtm,
    sum(valued_book.accrued) AS accrued,
    sum(valued_book.clean_mtm) AS clean_mtm,
    sum(valued_book.pending_cash) AS pending_cash,
    sum(
        CASE
            WHEN (valued_book.lines IS NULL) THEN valued_book.cs01
            ELSE ( SELECT sum(each_name.cs01) AS sum
               FROM hazardline_store.each_name(valued_book.lines, valued_book.by_name) each_name(name, tenors, delta, cs01, vod, vod_zero, cs01_by_tenor, hedges))
        END) AS cs01,
    sum(valued_book.gamma) AS gamma,
    sum(valued_book.ir01) AS ir01,
    sum(valued_book.rec01) AS rec01,
    sum(valued_book.theta) AS theta,
    sum(valued_book.vod) AS vod,
    sum(valued_book.vod_zero) AS vod_zero,
    sum(valued_book.vega) AS vega,
    sum(valued_book.corr01) AS corr01
   FROM hazardline_store.valued_book
  GROUP BY valued_book.run, valued_book.book, valued_book.currency;
CREATE VIEW public.runs AS
 SELECT r.name AS run,
        CASE
            WHEN (r.id = 0) THEN 'live'::text
            WHEN (r.finished_at IS NOT NULL) THEN 'finished'::text
            WHEN (EXISTS ( SELECT
               FROM (pg_locks l
                 JOIN pg_database d ON (((d.oid = l.database) AND (d.datname = current_database()))))
              WHERE ((l.locktype = 'advisory'::text) AND (l.classid = (('01001000010000010101101000000010'::"bit")::integer)::oid) AND (l.objid = (hashtext(r.name))::oid)))) THEN 'running'::text
            ELSE 'interrupted'::text
        END AS status,
    p.first_date,
    p.last_date,
    r.started_at,
    r.finished_at,
    NULLIF(r.version, ''::text) AS version,
    r.inputs,
    r.settings
   FROM (hazardline_store.runs r
     LEFT JOIN ( SELECT progress.run_id,
            min(progress.first_date) AS first_date,
            max(progress.date) AS last_date
           FROM hazardline_store.progress
          GROUP BY progress.run_id) p ON ((p.run_id = r.id)));
CREATE VIEW public.trades AS
 SELECT in_force.run,
    in_force.key AS trade_id,
    in_force.book,
    in_force.product,
    in_force.name,
    in_force.currency,
    in_force.side,
    in_force.notional,
    in_force.coupon_bp,
    in_force.maturity,
    in_force.counterparty,
    in_force.trade_date,
    in_force.upfront_paid,
    ((in_force.terms)::jsonb - ARRAY['trade_id'::text, 'book'::text, 'product'::text, 'name'::text, 'currency'::text, 'side'::text, 'notional'::text, 'coupon_bp'::text, 'maturity'::text, 'counterparty'::text, 'trade_date'::text, 'upfront_paid'::text]) AS other_terms
   FROM hazardline_store.in_force
  WHERE (in_force.subject = 'trade'::text);
CREATE VIEW public.valuation_history AS
 SELECT r.name AS run,
    b.key AS trade_id,
    v.date,
    v."time",
    v.is_close,
    b.book,
    b.product,
    b.name,
    b.currency,
    b.side,
    b.notional,
    b.coupon_bp,
    b.maturity,
    b.counterparty,
    v.status,
    v.reason,
    v.valuation_date,
    v.quote_time,
    ((v."time" - v.oldest_quote_time) > r.max_quote_age) AS old_quotes,
    v.curve_version,
    v.mtm,
    v.accrued,
    v.clean_mtm,
    v.upfront,
    v.cash_settlement,
    v.pending_cash,
    v.par_spread_bp,
    v.rpv01,
    v.cs01,
    v.gamma,
    v.ir01,
    v.rec01,
    v.theta,
    v.vod,
    v.vod_zero,
    v.delta,
    v.vega,
    v.corr01,
    v.intrinsic_mtm,
    (v.details)::jsonb AS details,
    hazardline_store.by_tenor(v.tenors, v.cs01_by_tenor, v.mtm) AS cs01_by_tenor,
    hazardline_store.by_tenor(v.tenors, v.hedges, v.mtm) AS hedges,
    hazardline_store.by_tenor(v.rate_tenors, v.ir01_by_tenor, v.mtm) AS ir01_by_tenor,
    hazardline_store.by_tenor(v.rate_tenors, v.rate_hedges, v.mtm) AS rate_hedges,
    hazardline_store.of_names('cs01'::text, v.lines, v.by_name) AS cs01_by_name,
    hazardline_store.of_names('vod'::text, v.lines, v.by_name) AS vod_by_name,
    hazardline_store.of_names('hedges'::text, v.lines, v.by_name) AS hedges_by_name,
    hazardline_store.of_points('corr01'::text, v.points, b.side, b.notional) AS corr01_by_point,
    hazardline_store.of_points('hedge'::text, v.points, b.side, b.notional) AS tranche_hedges
   FROM ((( SELECT false AS is_close,
            valuation_history.run_id,
            valuation_history.partition,
            valuation_history.booking_id,
            valuation_history."time",
            valuation_history.curve_version,
            valuation_history.quote_time,
            valuation_history.oldest_quote_time,
            valuation_history.mtm,
            valuation_history.accrued,
            valuation_history.clean_mtm,
            valuation_history.upfront,
            valuation_history.cash_settlement,
            valuation_history.pending_cash,
            valuation_history.par_spread_bp,
            valuation_history.rpv01,
            valuation_history.cs01,
            valuation_history.gamma,
            valuation_history.ir01,
            valuation_history.rec01,
            valuation_history.theta,
            valuation_history.vod,
            valuation_history.vod_zero,
            valuation_history.delta,
            valuation_history.vega,
            valuation_history.corr01,
            valuation_history.intrinsic_mtm,
            valuation_history.valuation_date,
            valuation_history.status,
            valuation_history.reason,
            valuation_history.tenors,
            valuation_history.rate_tenors,
            valuation_history.cs01_by_tenor,
            valuation_history.hedges,
            valuation_history.ir01_by_tenor,
            valuation_history.rate_hedges,
            valuation_history.details,
            valuation_history.points,
            valuation_history.lines,
            valuation_history.by_name,
            valuation_history.date,
            valuation_history.slot
           FROM hazardline_store.valuation_history
        UNION ALL
         SELECT true,
            valuation_closes.run_id,
            valuation_closes.partition,
            valuation_closes.booking_id,
            valuation_closes."time",
            valuation_closes.curve_version,
            valuation_closes.quote_time,
            valuation_closes.oldest_quote_time,
            valuation_closes.mtm,
            valuation_closes.accrued,
            valuation_closes.clean_mtm,
            valuation_closes.upfront,
            valuation_closes.cash_settlement,
            valuation_closes.pending_cash,
            valuation_closes.par_spread_bp,
            valuation_closes.rpv01,
            valuation_closes.cs01,
            valuation_closes.gamma,
            valuation_closes.ir01,
            valuation_closes.rec01,
            valuation_closes.theta,
            valuation_closes.vod,
            valuation_closes.vod_zero,
            valuation_closes.delta,
            valuation_closes.vega,
            valuation_closes.corr01,
            valuation_closes.intrinsic_mtm,
            valuation_closes.valuation_date,
            valuation_closes.status,
            valuation_closes.reason,
            valuation_closes.tenors,
            valuation_closes.rate_tenors,
            valuation_closes.cs01_by_tenor,
            valuation_closes.hedges,
            valuation_closes.ir01_by_tenor,
            valuation_closes.rate_hedges,
            valuation_closes.details,
            valuation_closes.points,
            valuation_closes.lines,
            valuation_closes.by_name,
            valuation_closes.date,
            NULL::timestamp with time zone AS timestamptz
           FROM hazardline_store.valuation_closes) v
     JOIN hazardline_store.runs r ON ((r.id = v.run_id)))
     JOIN hazardline_store.bookings b ON (((b.run_id = v.run_id) AND (b.id = v.booking_id))));
CREATE VIEW public.vod_by_entity AS
 SELECT v.run,
    v.book,
    COALESCE(n.entity, v.name) AS entity,
    v.currency,
    count(*) AS trades,
    (count(*) - count(v.vod)) AS trades_missing,
    count(*) FILTER (WHERE (v.status = 'stale'::text)) AS trades_stale,
    sum(v.vod) AS vod,
    sum(v.vod_zero) AS vod_zero
   FROM (hazardline_store.credit_risk v
     LEFT JOIN public.names n ON (((n.run = v.run) AND (n.name = v.name))))
  GROUP BY v.run, v.book, COALESCE(n.entity, v.name), v.currency;
ALTER TABLE ONLY hazardline_store.curve_history ATTACH PARTITION hazardline_store.curve_history_live FOR VALUES IN (0);
ALTER TABLE ONLY hazardline_store.curve_history_live ATTACH PARTITION hazardline_store.curve_history_live_20260316 FOR VALUES FROM ('2026-03-16') TO ('2026-03-17');
ALTER TABLE ONLY hazardline_store.curve_history_live ATTACH PARTITION hazardline_store.curve_history_live_20260317 FOR VALUES FROM ('2026-03-17') TO ('2026-03-18');
ALTER TABLE ONLY hazardline_store.curve_history ATTACH PARTITION hazardline_store.curve_history_replays DEFAULT;
ALTER TABLE ONLY hazardline_store.exposure_history ATTACH PARTITION hazardline_store.exposure_history_live FOR VALUES IN (0);
ALTER TABLE ONLY hazardline_store.exposure_history_live ATTACH PARTITION hazardline_store.exposure_history_live_20260316 FOR VALUES FROM ('2026-03-16') TO ('2026-03-17');
ALTER TABLE ONLY hazardline_store.exposure_history_live ATTACH PARTITION hazardline_store.exposure_history_live_20260317 FOR VALUES FROM ('2026-03-17') TO ('2026-03-18');
ALTER TABLE ONLY hazardline_store.exposure_history ATTACH PARTITION hazardline_store.exposure_history_replays DEFAULT;
ALTER TABLE ONLY hazardline_store.valuation_history ATTACH PARTITION hazardline_store.valuation_history_live FOR VALUES IN (0);
ALTER TABLE ONLY hazardline_store.valuation_history_live ATTACH PARTITION hazardline_store.valuation_history_live_20260316 FOR VALUES FROM ('2026-03-16') TO ('2026-03-17');
ALTER TABLE ONLY hazardline_store.valuation_history_live ATTACH PARTITION hazardline_store.valuation_history_live_20260317 FOR VALUES FROM ('2026-03-17') TO ('2026-03-18');
ALTER TABLE ONLY hazardline_store.valuation_history ATTACH PARTITION hazardline_store.valuation_history_replays DEFAULT;
INSERT INTO hazardline_store.bookings VALUES
	(0, 1, 'constituent', 'IG	ACME', 'book', '0001-01-01', '9999-12-31', '1970-01-01 00:00:00+00', 'portfolios.csv line 2', false, NULL, NULL, '{"portfolio":"IG","name":"ACME","weight":1.0}', NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, 'infinity', '2026-12-24 21:35:58.931133+00'),
	(0, 2, 'constituent', 'IG	BOLT', 'book', '0001-01-01', '9999-12-31', '1970-01-01 00:00:00+00', 'portfolios.csv line 3', false, NULL, NULL, '{"portfolio":"IG","name":"BOLT","weight":1.0}', NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, 'infinity', '2026-12-24 21:35:58.931133+00'),
	(0, 3, 'constituent', 'IG	CORE', 'book', '0001-01-01', '9999-12-31', '1970-01-01 00:00:00+00', 'portfolios.csv line 4', false, NULL, NULL, '{"portfolio":"IG","name":"CORE","weight":2.0}', NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, 'infinity', '2026-12-24 21:35:58.931133+00'),
	(0, 4, 'name', 'ACME', 'book', '0001-01-01', '9999-12-31', '1970-01-01 00:00:00+00', 'names.csv line 2', false, NULL, NULL, '{"name":"ACME","entity":"Acme Corp","sector":"Power"}', NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, 'infinity', '2026-12-24 21:36:00.560325+00'),
	(0, 5, 'limit', 'tight', 'book', '0001-01-01', '9999-12-31', '1970-01-01 00:00:00+00', 'limits.csv line 2', false, NULL, NULL, '{"limit_id":"tight","measure":"cs01","amount":1.0,"currency":"USD"}', NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, 'infinity', '2026-12-24 21:36:00.658733+00'),
	(0, 6, 'trade', 'cds', 'book', '2026-03-16', '9999-12-31', '2026-03-16 00:00:00+00', 'trades.csv line 2', false, NULL, 58028881, '{"product":"cds","trade_id":"cds","book":"flow","name":"ACME","currency":"USD","side":"buy","notional":10000000.0,"coupon_bp":100.0,"maturity":"2027-06-20","counterparty":"BOLT","trade_date":"2026-03-16"}', 'flow', 'cds', 'ACME', 'USD', 'buy', 10000000, 100, '2027-06-20', 'BOLT', '2026-03-16', NULL, NULL, 'main', NULL, 'infinity', '2026-12-24 21:36:00.76541+00'),
	(0, 7, 'trade', 'defaulted', 'book', '2026-03-16', '9999-12-31', '2026-03-16 00:00:00+00', 'trades.csv line 3', false, NULL, 1059033588, '{"product":"cds","trade_id":"defaulted","book":"flow","name":"DUNE","currency":"USD","side":"sell","notional":10000000.0,"coupon_bp":100.0,"maturity":"2031-12-20","trade_date":"2026-03-16"}', 'flow', 'cds', 'DUNE', 'USD', 'sell', 10000000, 100, '2031-12-20', NULL, '2026-03-16', NULL, NULL, 'main', NULL, 'infinity', '2026-12-24 21:36:00.76541+00'),
	(0, 8, 'trade', 'index', 'book', '2026-03-16', '9999-12-31', '2026-03-16 00:00:00+00', 'trades.csv line 4', false, NULL, 1495974662, '{"product":"index","trade_id":"index","book":"flow","name":"IG","currency":"USD","side":"buy","notional":10000000.0,"coupon_bp":100.0,"maturity":"2031-06-20","trade_date":"2026-03-16","upfront_paid":100000.0}', 'flow', 'index', 'IG', 'USD', 'buy', 10000000, 100, '2031-06-20', NULL, '2026-03-16', 100000, NULL, 'indices', NULL, 'infinity', '2026-12-24 21:36:00.76541+00'),
	(0, 9, 'trade', 'payer', 'book', '2026-03-16', '9999-12-31', '2026-03-16 00:00:00+00', 'trades.csv line 5', false, NULL, 58028881, '{"product":"swaption","trade_id":"payer","book":"flow","name":"ACME","currency":"USD","side":"buy","notional":10000000.0,"coupon_bp":100.0,"maturity":"2031-12-20","counterparty":"BOLT","trade_date":"2026-03-16","option":"payer","expiry":"2026-06-17","strike_bp":150.0}', 'flow', 'swaption', 'ACME', 'USD', 'buy', 10000000, 100, '2031-12-20', 'BOLT', '2026-03-16', NULL, NULL, 'swaptions', NULL, 'infinity', '2026-12-24 21:36:00.76541+00'),
	(0, 10, 'trade', 'bond', 'book', '2026-03-16', '9999-12-31', '2026-03-16 00:00:00+00', 'trades.csv line 6', false, NULL, 58028881, '{"product":"bond","trade_id":"bond","book":"flow","name":"ACME","currency":"USD","side":"buy","notional":10000000.0,"coupon_bp":600.0,"maturity":"2029-06-22","trade_date":"2026-03-16"}', 'flow', 'bond', 'ACME', 'USD', 'buy', 10000000, 600, '2029-06-22', NULL, '2026-03-16', NULL, NULL, 'main', NULL, 'infinity', '2026-12-24 21:36:00.76541+00'),
	(0, 11, 'trade', 'tranche', 'book', '2026-03-16', '9999-12-31', '2026-03-16 00:00:00+00', 'trades.csv line 7', false, NULL, 1495974662, '{"product":"tranche","trade_id":"tranche","book":"flow","name":"IG","currency":"USD","side":"buy","notional":10000000.0,"coupon_bp":100.0,"maturity":"2031-06-20","trade_date":"2026-03-16","attach_pct":10.0,"detach_pct":25.0}', 'flow', 'tranche', 'IG', 'USD', 'buy', 10000000, 100, '2031-06-20', NULL, '2026-03-16', NULL, NULL, 'correlation', NULL, 'infinity', '2026-12-24 21:36:00.76541+00'),
	(0, 12, 'trade', 'modelled', 'book', '2026-03-16', '9999-12-31', '2026-03-16 00:00:00+00', 'trades.csv line 8', false, NULL, 1495974662, '{"product":"tranche","trade_id":"modelled","book":"flow","name":"IG","currency":"USD","side":"buy","notional":10000000.0,"coupon_bp":100.0,"maturity":"2031-06-20","trade_date":"2026-03-16","model":"gaussian","attach_pct":10.0,"detach_pct":25.0}', 'flow', 'tranche', 'IG', 'USD', 'buy', 10000000, 100, '2031-06-20', NULL, '2026-03-16', NULL, NULL, 'models', NULL, 'infinity', '2026-12-24 21:36:00.76541+00'),
	(1, 1, 'constituent', 'IG	ACME', 'book', '0001-01-01', '9999-12-31', '1970-01-01 00:00:00+00', 'portfolios.csv line 2', false, NULL, NULL, '{"portfolio":"IG","name":"ACME","weight":1.0}', NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, 'infinity', '2026-12-24 21:36:00.847345+00'),
	(1, 2, 'constituent', 'IG	BOLT', 'book', '0001-01-01', '9999-12-31', '1970-01-01 00:00:00+00', 'portfolios.csv line 3', false, NULL, NULL, '{"portfolio":"IG","name":"BOLT","weight":1.0}', NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, 'infinity', '2026-12-24 21:36:00.847345+00'),
	(1, 3, 'constituent', 'IG	CORE', 'book', '0001-01-01', '9999-12-31', '1970-01-01 00:00:00+00', 'portfolios.csv line 4', false, NULL, NULL, '{"portfolio":"IG","name":"CORE","weight":2.0}', NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, 'infinity', '2026-12-24 21:36:00.847345+00'),
	(1, 4, 'name', 'ACME', 'book', '0001-01-01', '9999-12-31', '1970-01-01 00:00:00+00', 'names.csv line 2', false, NULL, NULL, '{"name":"ACME","entity":"Acme Corp","sector":"Power"}', NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, 'infinity', '2026-12-24 21:36:00.847345+00'),
	(1, 5, 'limit', 'tight', 'book', '0001-01-01', '9999-12-31', '1970-01-01 00:00:00+00', 'limits.csv line 2', false, NULL, NULL, '{"limit_id":"tight","measure":"cs01","amount":1.0,"currency":"USD"}', NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, 'infinity', '2026-12-24 21:36:00.847345+00'),
	(1, 6, 'trade', 'cds', 'book', '2026-03-16', '9999-12-31', '2026-03-16 00:00:00+00', 'trades.csv line 2', false, NULL, 58028881, '{"product":"cds","trade_id":"cds","book":"flow","name":"ACME","currency":"USD","side":"buy","notional":10000000.0,"coupon_bp":100.0,"maturity":"2027-06-20","counterparty":"BOLT","trade_date":"2026-03-16"}', 'flow', 'cds', 'ACME', 'USD', 'buy', 10000000, 100, '2027-06-20', 'BOLT', '2026-03-16', NULL, NULL, 'main', NULL, 'infinity', '2026-12-24 21:36:00.847345+00'),
	(1, 7, 'trade', 'defaulted', 'book', '2026-03-16', '9999-12-31', '2026-03-16 00:00:00+00', 'trades.csv line 3', false, NULL, 1059033588, '{"product":"cds","trade_id":"defaulted","book":"flow","name":"DUNE","currency":"USD","side":"sell","notional":10000000.0,"coupon_bp":100.0,"maturity":"2031-12-20","trade_date":"2026-03-16"}', 'flow', 'cds', 'DUNE', 'USD', 'sell', 10000000, 100, '2031-12-20', NULL, '2026-03-16', NULL, NULL, 'main', NULL, 'infinity', '2026-12-24 21:36:00.847345+00'),
	(1, 8, 'trade', 'index', 'book', '2026-03-16', '9999-12-31', '2026-03-16 00:00:00+00', 'trades.csv line 4', false, NULL, 1495974662, '{"product":"index","trade_id":"index","book":"flow","name":"IG","currency":"USD","side":"buy","notional":10000000.0,"coupon_bp":100.0,"maturity":"2031-06-20","trade_date":"2026-03-16","upfront_paid":100000.0}', 'flow', 'index', 'IG', 'USD', 'buy', 10000000, 100, '2031-06-20', NULL, '2026-03-16', 100000, NULL, 'indices', NULL, 'infinity', '2026-12-24 21:36:00.847345+00'),
	(1, 9, 'trade', 'payer', 'book', '2026-03-16', '9999-12-31', '2026-03-16 00:00:00+00', 'trades.csv line 5', false, NULL, 58028881, '{"product":"swaption","trade_id":"payer","book":"flow","name":"ACME","currency":"USD","side":"buy","notional":10000000.0,"coupon_bp":100.0,"maturity":"2031-12-20","counterparty":"BOLT","trade_date":"2026-03-16","option":"payer","expiry":"2026-06-17","strike_bp":150.0}', 'flow', 'swaption', 'ACME', 'USD', 'buy', 10000000, 100, '2031-12-20', 'BOLT', '2026-03-16', NULL, NULL, 'swaptions', NULL, 'infinity', '2026-12-24 21:36:00.847345+00'),
	(1, 10, 'trade', 'bond', 'book', '2026-03-16', '9999-12-31', '2026-03-16 00:00:00+00', 'trades.csv line 6', false, NULL, 58028881, '{"product":"bond","trade_id":"bond","book":"flow","name":"ACME","currency":"USD","side":"buy","notional":10000000.0,"coupon_bp":600.0,"maturity":"2029-06-22","trade_date":"2026-03-16"}', 'flow', 'bond', 'ACME', 'USD', 'buy', 10000000, 600, '2029-06-22', NULL, '2026-03-16', NULL, NULL, 'main', NULL, 'infinity', '2026-12-24 21:36:00.847345+00'),
	(1, 11, 'trade', 'tranche', 'book', '2026-03-16', '9999-12-31', '2026-03-16 00:00:00+00', 'trades.csv line 7', false, NULL, 1495974662, '{"product":"tranche","trade_id":"tranche","book":"flow","name":"IG","currency":"USD","side":"buy","notional":10000000.0,"coupon_bp":100.0,"maturity":"2031-06-20","trade_date":"2026-03-16","attach_pct":10.0,"detach_pct":25.0}', 'flow', 'tranche', 'IG', 'USD', 'buy', 10000000, 100, '2031-06-20', NULL, '2026-03-16', NULL, NULL, 'correlation', NULL, 'infinity', '2026-12-24 21:36:00.847345+00'),
	(1, 12, 'trade', 'modelled', 'book', '2026-03-16', '9999-12-31', '2026-03-16 00:00:00+00', 'trades.csv line 8', false, NULL, 1495974662, '{"product":"tranche","trade_id":"modelled","book":"flow","name":"IG","currency":"USD","side":"buy","notional":10000000.0,"coupon_bp":100.0,"maturity":"2031-06-20","trade_date":"2026-03-16","model":"gaussian","attach_pct":10.0,"detach_pct":25.0}', 'flow', 'tranche', 'IG', 'USD', 'buy', 10000000, 100, '2031-06-20', NULL, '2026-03-16', NULL, NULL, 'models', NULL, 'infinity', '2026-12-24 21:36:00.847345+00');
INSERT INTO hazardline_store.cash_flows VALUES
	(1, 7, 'protection', '2026-03-17', -7500000),
	(1, 7, 'accrued', '2026-03-17', 23888.88888888889),
	(0, 7, 'protection', '2026-03-17', -7500000),
	(0, 7, 'accrued', '2026-03-17', 23888.88888888889);
INSERT INTO hazardline_store.curve_closes VALUES
	(1, 0, 'basis/USD/IG', '2026-03-16 23:59:59.999999+00', '{"type":"basis","version":1,"date":"2026-03-16","time":"2026-03-16T09:00:00Z","name":"IG","currency":"USD","reason":"","names":3,"names_defaulted":0,"names_lacking":0,"factor":1.0,"points":[{"tenor":"5Y","maturity":"2030-12-20","coupon_bp":100.0,"spread_bp":125.0,"upfront_pct":1.0479507353946147,"intrinsic_spread_bp":132.37856503996022,"intrinsic_upfront_pct":1.353427660380597,"average_spread_bp":132.87780915188736,"spread_multiplier":0.9441513369069203,"hazard_multiplier":0.9440688305145687}]}', '2026-03-16'),
	(1, 0, 'correlation/USD/IG', '2026-03-16 23:59:59.999999+00', '{"type":"correlation","version":1,"date":"2026-03-16","time":"2026-03-16T09:00:00Z","name":"IG","currency":"USD","status":"arbitrage","reason":"from 24% to 26%, the expected loss of tranchelets by 2030-12-20 rises with seniority, by up to 1.58% of notional; tenors are taken as on the run: the names file gives no series_start","points":[{"kind":"tranche_upfront_pct","tenor":"5Y","maturity":"2030-12-20","attach_pct":0.0,"detach_pct":10.0,"coupon_bp":500.0,"quote":-1.0,"correlation_pct":49.55581734464122,"reason":""},{"kind":"tranche_spread_bp","tenor":"5Y","maturity":"2030-12-20","attach_pct":10.0,"detach_pct":25.0,"coupon_bp":null,"quote":300.0,"correlation_pct":61.59820422288767,"reason":""}],"horizon":"2030-12-20","losses":[{"loss_pct":0.0,"probability":0.7958407769570526},{"loss_pct":1.0,"probability":-0.0},{"loss_pct":2.0,"probability":-8.326672684688674e-17},{"loss_pct":3.0,"probability":1.6653345369377348e-16},{"loss_pct":4.0,"probability":-4.440892098500626e-16},{"loss_pct":5.0,"probability":5.551115123125783e-16},{"loss_pct":6.0,"probability":-5.828670879282072e-16},{"loss_pct":7.0,"probability":9.43689570931383e-16},{"loss_pct":8.0,"probability":-8.881784197001252e-16},{"loss_pct":9.0,"probability":-5.551115123125783e-17},{"loss_pct":10.0,"probability":0.009663860660066581},{"loss_pct":11.0,"probability":0.0018349862014488405},{"loss_pct":12.0,"probability":0.0018557855163313375},{"loss_pct":13.0,"probability":0.0018770622322392683},{"loss_pct":14.0,"probability":0.0018988455909854374},{"loss_pct":15.0,"probability":0.019080522585717685},{"loss_pct":16.0,"probability":0.052572643194235366},{"loss_pct":17.0,"probability":0.01738671954408702},{"loss_pct":18.0,"probability":0.00015474662413374196},{"loss_pct":19.0,"probability":0.00016836526416513786},{"loss_pct":20.0,"probability":0.00018243927756193823},{"loss_pct":21.0,"probability":0.00019699240681554653},{"loss_pct":22.0,"probability":0.00021205044675454143},{"loss_pct":23.0,"probability":0.0002276413651591952},{"loss_pct":24.0,"probability":0.00024379551063240246},{"loss_pct":25.0,"probability":-0.01582296563258366},{"loss_pct":26.0,"probability":1.3877787807814457e-15},{"loss_pct":27.0,"probability":-3.469446951953614e-15},{"loss_pct":28.0,"probability":4.926614671774132e-15},{"loss_pct":29.0,"probability":-1.457167719820518e-15},{"loss_pct":30.0,"probability":0.04920591476892454},{"loss_pct":31.0,"probability":0.06321981748627145}]}', '2026-03-16'),
	(1, 0, 'credit/USD/ACME', '2026-03-16 23:59:59.999999+00', '{"type":"credit","version":1,"date":"2026-03-16","time":"2026-03-16T09:00:00Z","name":"ACME","currency":"USD","curve_version":20553,"status":"ok","reason":"","quotes":[{"kind":"recovery_pct","tenor":"","value":35.0,"time":"2026-03-16T09:00:00Z","offset":14},{"kind":"par_spread_bp","tenor":"1Y","value":110.0,"time":"2026-03-16T09:00:00Z","offset":15,"maturity":"2026-12-20"},{"kind":"par_spread_bp","tenor":"5Y","value":180.0,"time":"2026-03-16T09:00:00Z","offset":16,"maturity":"2030-12-20"}],"recovery_pct":35.0,"tick_offset":16,"market_offset":7,"negative_hazard":"allow","tenors":["1Y","5Y"],"hazards":[0.01707120184933103,0.030365930872943852],"spreads_bp":[110.0,180.0],"discounting":{"kinds":["ois_pct","ois_pct"],"tenors":["1Y","5Y"],"values":[4.0,3.8],"maturities":["2027-03-18","2031-03-18"],"forwards":[0.039754758559832425,0.037268396680212854],"volatility_bp":0.0},"conversion":null}', '2026-03-16'),
	(1, 0, 'credit/USD/BOLT', '2026-03-16 23:59:59.999999+00', '{"type":"credit","version":1,"date":"2026-03-16","time":"2026-03-16T09:00:00Z","name":"BOLT","currency":"USD","curve_version":20559,"status":"ok","reason":"","quotes":[{"kind":"upfront_pct","tenor":"5Y","value":-1.5,"time":"2026-03-16T09:00:00Z","offset":22,"maturity":"2030-12-20","coupon_bp":100.0}],"recovery_pct":40.0,"tick_offset":22,"market_offset":7,"negative_hazard":"allow","tenors":["5Y"],"hazards":[0.010935952482362753],"spreads_bp":[65.029623131],"discounting":{"kinds":["ois_pct","ois_pct"],"tenors":["1Y","5Y"],"values":[4.0,3.8],"maturities":["2027-03-18","2031-03-18"],"forwards":[0.039754758559832425,0.037268396680212854],"volatility_bp":0.0},"conversion":null}', '2026-03-16'),
	(1, 0, 'credit/USD/CORE', '2026-03-16 23:59:59.999999+00', '{"type":"credit","version":1,"date":"2026-03-16","time":"2026-03-16T09:00:00Z","name":"CORE","currency":"USD","curve_version":20560,"status":"ok","reason":"","quotes":[{"kind":"price","tenor":"5Y","value":98.2,"time":"2026-03-16T09:00:00Z","offset":23,"maturity":"2030-12-20","coupon_bp":100.0}],"recovery_pct":40.0,"tick_offset":23,"market_offset":7,"negative_hazard":"allow","tenors":["5Y"],"hazards":[0.02408909028422448],"spreads_bp":[143.2408067383],"discounting":{"kinds":["ois_pct","ois_pct"],"tenors":["1Y","5Y"],"values":[4.0,3.8],"maturities":["2027-03-18","2031-03-18"],"forwards":[0.039754758559832425,0.037268396680212854],"volatility_bp":0.0},"conversion":null}', '2026-03-16'),
	(1, 0, 'credit/USD/IG', '2026-03-16 23:59:59.999999+00', '{"type":"credit","version":1,"date":"2026-03-16","time":"2026-03-16T09:00:00Z","name":"IG","currency":"USD","curve_version":20564,"status":"ok","reason":"","quotes":[{"kind":"quoted_spread_bp","tenor":"5Y","value":125.0,"time":"2026-03-16T09:00:00Z","offset":27,"maturity":"2030-12-20","coupon_bp":100.0}],"recovery_pct":40.0,"tick_offset":27,"market_offset":7,"negative_hazard":"allow","tenors":["5Y"],"hazards":[0.021021404414834154],"spreads_bp":[125.0],"discounting":{"kinds":["ois_pct","ois_pct"],"tenors":["1Y","5Y"],"values":[4.0,3.8],"maturities":["2027-03-18","2031-03-18"],"forwards":[0.039754758559832425,0.037268396680212854],"volatility_bp":0.0},"conversion":null}', '2026-03-16'),
	(1, 0, 'cva/USD/BOLT', '2026-03-16 23:59:59.999999+00', '{"type":"cva","version":1,"date":"2026-03-16","time":"2026-03-16T09:00:00Z","name":"BOLT","currency":"USD","status":"ok","reason":"1 left out: see cva_left_out","trades":2,"booking_ids":15,"mtm":29216.70206113185,"cva":4142.513567622387,"standard_error":2.962083460169243,"cva_independent":227.2472513719085,"independent_error":0.9061682609569585,"counterparty_cs01":51.12985754525744,"reference_cs01":17.19996081510159,"corr01":160.5932338785351,"oldest_quote_time":"2026-03-16T09:00:00Z","names":[{"name":"ACME","trades":1,"correlation":0.4,"mtm":29216.70206113185,"cs01":17.19996081510159,"reason":""}],"left_out":[{"reason":"only a cds is netted","trade_ids":["payer"]}],"profile":[{"date":"2026-03-20","expected_exposure":28647.0816896519,"exposure_at_default":2069897.0959224883,"peak_exposure":33163.45630558548,"default_probability":0.0001198388733497646,"cva":148.8021644766134},{"date":"2026-06-20","expected_exposure":38820.69589124373,"exposure_at_default":1075479.8746885539,"peak_exposure":63611.309394620184,"default_probability":0.0027523338341193253,"cva":1767.5178662262963},{"date":"2026-09-20","expected_exposure":37052.6211691301,"exposure_at_default":636715.8481134295,"peak_exposure":74197.82230870193,"default_probability":0.002744757584655644,"cva":1032.8706267954574},{"date":"2026-12-20","expected_exposure":34690.83805946504,"exposure_at_default":436364.76212255564,"peak_exposure":68762.58631938751,"default_probability":0.002707490533762291,"cva":691.3193983704316},{"date":"2027-03-20","expected_exposure":22956.00124431112,"exposure_at_default":253973.7253315056,"peak_exposure":56837.520282901416,"default_probability":0.002670486975589692,"cva":393.1191577255188},{"date":"2027-06-20","expected_exposure":6851.494617675924,"exposure_at_default":69570.4428527344,"peak_exposure":24850.823888284205,"default_probability":0.0027223984265345442,"cva":108.88435402806914}],"by_correlation":[{"correlation":-0.99,"cva":0.0,"standard_error":0.0},{"correlation":-0.6,"cva":0.0,"standard_error":0.0},{"correlation":-0.2,"cva":0.013428580739933357,"standard_error":0.00799317236791284},{"correlation":0.0,"cva":227.2472513719085,"standard_error":0.9061682609569585},{"correlation":0.2,"cva":1617.1495088534527,"standard_error":1.8436451815281725},{"correlation":0.4,"cva":4142.513567622387,"standard_error":2.962083460169243},{"correlation":0.6,"cva":8165.8413618736695,"standard_error":3.8799974686068497},{"correlation":0.8,"cva":13958.731864905058,"standard_error":3.7578248208723557},{"correlation":0.9,"cva":16908.971645239195,"standard_error":8.408827187471205},{"correlation":0.99,"cva":8883.639234188886,"standard_error":41.0031352637725}]}', '2026-03-16'),
	(1, 0, 'fits/USD/IG', '2026-03-16 23:59:59.999999+00', '{"type":"fits","version":1,"date":"2026-03-16","time":"2026-03-16T09:00:00Z","name":"IG","currency":"USD","fits":[{"model":"gaussian","status":"ok","reason":"","fit_error":0.061900848638819304,"parameters":{"correlation":0.5570656118574681},"points":[{"maturity":"2030-12-20","attach_pct":0.0,"detach_pct":10.0,"unit":"pct","quote":-1.0,"model_quote":-1.7081123000943585,"correlation_pct":55.70656118799305},{"maturity":"2030-12-20","attach_pct":10.0,"detach_pct":25.0,"unit":"bp","quote":300.0,"model_quote":329.14859570766515,"correlation_pct":55.70656118799305}]}]}', '2026-03-16'),
	(1, 0, 'fx/EUR', '2026-03-16 23:59:59.999999+00', '{"type":"fx","version":1,"date":"2026-03-16","time":"2026-03-16T09:00:00Z","currency":"EUR","quotes":[{"kind":"fx","tenor":"","value":1.1,"time":"2026-03-16T09:00:00Z","offset":24}],"usd":1.1}', '2026-03-16'),
	(1, 0, 'model/ACME', '2026-03-16 23:59:59.999999+00', '{"type":"model","version":1,"date":"2026-03-16","time":"2026-03-16T09:00:00Z","name":"ACME","quotes":[{"kind":"bond_price","tenor":"2029-06-22","value":99.5,"time":"2026-03-16T09:00:00Z","offset":8,"maturity":"2029-06-22","coupon_bp":600.0,"currency":"USD"},{"kind":"model_parameter","tenor":"","value":0.4,"time":"2026-03-16T09:00:00Z","offset":9,"parameter":"kappa"},{"kind":"model_parameter","tenor":"","value":0.01,"time":"2026-03-16T09:00:00Z","offset":10,"parameter":"mu"},{"kind":"model_parameter","tenor":"","value":0.08,"time":"2026-03-16T09:00:00Z","offset":11,"parameter":"nu"},{"kind":"model_parameter","tenor":"","value":0.008,"time":"2026-03-16T09:00:00Z","offset":12,"parameter":"y0"},{"kind":"vol_pct","tenor":"","value":60.0,"time":"2026-03-16T09:00:00Z","offset":13}]}', '2026-03-16'),
	(1, 0, 'model/BOLT', '2026-03-16 23:59:59.999999+00', '{"type":"model","version":1,"date":"2026-03-16","time":"2026-03-16T09:00:00Z","name":"BOLT","quotes":[{"kind":"model_parameter","tenor":"","value":0.4,"time":"2026-03-16T09:00:00Z","offset":17,"parameter":"default_correlation"},{"kind":"model_parameter","tenor":"","value":0.4,"time":"2026-03-16T09:00:00Z","offset":18,"parameter":"kappa"},{"kind":"model_parameter","tenor":"","value":0.006,"time":"2026-03-16T09:00:00Z","offset":19,"parameter":"mu"},{"kind":"model_parameter","tenor":"","value":0.05,"time":"2026-03-16T09:00:00Z","offset":20,"parameter":"nu"},{"kind":"model_parameter","tenor":"","value":0.004,"time":"2026-03-16T09:00:00Z","offset":21,"parameter":"y0"}]}', '2026-03-16'),
	(1, 0, 'model/IG', '2026-03-16 23:59:59.999999+00', '{"type":"model","version":1,"date":"2026-03-16","time":"2026-03-16T09:00:00Z","name":"IG","quotes":[{"kind":"tranche_spread_bp","tenor":"5Y","value":300.0,"time":"2026-03-16T09:00:00Z","offset":25,"maturity":"2030-12-20","currency":"USD","attach_pct":10.0,"detach_pct":25.0},{"kind":"tranche_upfront_pct","tenor":"5Y","value":-1.0,"time":"2026-03-16T09:00:00Z","offset":26,"maturity":"2030-12-20","coupon_bp":500.0,"currency":"USD","attach_pct":0.0,"detach_pct":10.0}]}', '2026-03-16'),
	(1, 0, 'model/PAIR', '2026-03-16 23:59:59.999999+00', '{"type":"model","version":1,"date":"2026-03-16","time":"2026-03-16T09:00:00Z","name":"PAIR","quotes":[{"kind":"correlation_pct","tenor":"","value":30.0,"time":"2026-03-16T09:00:00Z","offset":28}]}', '2026-03-16'),
	(1, 0, 'rates/EUR', '2026-03-16 23:59:59.999999+00', '{"type":"rates","version":1,"date":"2026-03-16","time":"2026-03-16T09:00:00Z","name":"EUR","currency":"EUR","curve_version":20533,"status":"ok","reason":"","quotes":[{"kind":"rate_vol_bp","tenor":"vol","value":80.0,"time":"2026-03-16T09:00:00Z","offset":0},{"kind":"deposit_pct","tenor":"3M","value":2.1,"time":"2026-03-16T09:00:00Z","offset":1},{"kind":"fra_pct","tenor":"3x6","value":2.2,"time":"2026-03-16T09:00:00Z","offset":2},{"kind":"future_price","tenor":"2026-12-16","value":97.7,"time":"2026-03-16T09:00:00Z","offset":3},{"kind":"swap_pct","tenor":"5Y","value":2.5,"time":"2026-03-16T09:00:00Z","offset":4}],"market_offset":4,"discounting":{"kinds":["deposit_pct","fra_pct","future_price","swap_pct"],"tenors":["3M","3x6","2026-12-16","5Y"],"values":[2.1,2.2,2.299999999999997,2.5],"maturities":["2026-06-18","2026-09-18","2027-03-16","2031-03-18"],"forwards":[0.021234737616438636,0.022243086195536638,0.023228352172848632,0.02526054582737479],"volatility_bp":80.0}}', '2026-03-16'),
	(1, 0, 'rates/GBP', '2026-03-16 23:59:59.999999+00', '{"type":"rates","version":1,"date":"2026-03-16","time":"2026-03-16T09:00:00Z","name":"GBP","currency":"GBP","curve_version":20534,"status":"ok","reason":"","quotes":[{"kind":"zero_pct","tenor":"flat","value":4.2,"time":"2026-03-16T09:00:00Z","offset":5}],"market_offset":5,"discounting":{"kinds":["zero_pct"],"tenors":["flat"],"values":[4.2],"maturities":["2027-03-16"],"forwards":[0.042000000000000155],"volatility_bp":0.0}}', '2026-03-16'),
	(1, 0, 'rates/USD', '2026-03-16 23:59:59.999999+00', '{"type":"rates","version":1,"date":"2026-03-16","time":"2026-03-16T09:00:00Z","name":"USD","currency":"USD","curve_version":20536,"status":"ok","reason":"","quotes":[{"kind":"ois_pct","tenor":"1Y","value":4.0,"time":"2026-03-16T09:00:00Z","offset":6},{"kind":"ois_pct","tenor":"5Y","value":3.8,"time":"2026-03-16T09:00:00Z","offset":7}],"market_offset":7,"discounting":{"kinds":["ois_pct","ois_pct"],"tenors":["1Y","5Y"],"values":[4.0,3.8],"maturities":["2027-03-18","2031-03-18"],"forwards":[0.039754758559832425,0.037268396680212854],"volatility_bp":0.0}}', '2026-03-16'),
	(1, 0, 'basis/USD/IG', '2026-03-17 23:59:59.999999+00', '{"type":"basis","version":1,"date":"2026-03-17","time":"2026-03-17T09:00:00Z","name":"IG","currency":"USD","reason":"","names":3,"names_defaulted":0,"names_lacking":0,"factor":1.0,"points":[{"tenor":"5Y","maturity":"2030-12-20","coupon_bp":100.0,"spread_bp":125.0,"upfront_pct":1.0474311241884406,"intrinsic_spread_bp":134.73220632474394,"intrinsic_upfront_pct":1.4497907706677482,"average_spread_bp":135.38424201915078,"spread_multiplier":0.9275087734570915,"hazard_multiplier":0.9275064027209406}]}', '2026-03-17'),
	(1, 0, 'correlation/USD/IG', '2026-03-17 23:59:59.999999+00', '{"type":"correlation","version":1,"date":"2026-03-17","time":"2026-03-17T09:00:00Z","name":"IG","currency":"USD","status":"arbitrage","reason":"from 24% to 26%, the expected loss of tranchelets by 2030-12-20 rises with seniority, by up to 1.48% of notional; tenors are taken as on the run: the names file gives no series_start","points":[{"kind":"tranche_upfront_pct","tenor":"5Y","maturity":"2030-12-20","attach_pct":0.0,"detach_pct":10.0,"coupon_bp":500.0,"quote":-1.0,"correlation_pct":51.1769755160851,"reason":""},{"kind":"tranche_spread_bp","tenor":"5Y","maturity":"2030-12-20","attach_pct":10.0,"detach_pct":25.0,"coupon_bp":null,"quote":300.0,"correlation_pct":62.34883793250086,"reason":""}],"horizon":"2030-12-20","losses":[{"loss_pct":0.0,"probability":0.7971357219603943},{"loss_pct":1.0,"probability":-0.0},{"loss_pct":2.0,"probability":-1.1102230246251565e-16},{"loss_pct":3.0,"probability":2.498001805406602e-16},{"loss_pct":4.0,"probability":-4.440892098500626e-16},{"loss_pct":5.0,"probability":3.885780586188048e-16},{"loss_pct":6.0,"probability":-6.106226635438361e-16},{"loss_pct":7.0,"probability":1.304512053934559e-15},{"loss_pct":8.0,"probability":-8.881784197001252e-16},{"loss_pct":9.0,"probability":-4.163336342344337e-16},{"loss_pct":10.0,"probability":0.009055890185622695},{"loss_pct":11.0,"probability":0.001714881194592538},{"loss_pct":12.0,"probability":0.0017330962731122446},{"loss_pct":13.0,"probability":0.0017517141707841521},{"loss_pct":14.0,"probability":0.0017707574902792456},{"loss_pct":15.0,"probability":0.017944390241179414},{"loss_pct":16.0,"probability":0.05380135973264798},{"loss_pct":17.0,"probability":0.017805152006808156},{"loss_pct":18.0,"probability":0.00014524762581734352},{"loss_pct":19.0,"probability":0.0001572684922568346},{"loss_pct":20.0,"probability":0.00016967041852931908},{"loss_pct":21.0,"probability":0.00018247246289750108},{"loss_pct":22.0,"probability":0.00019569524700446816},{"loss_pct":23.0,"probability":0.00020936102229961173},{"loss_pct":24.0,"probability":0.0002234938178492657},{"loss_pct":25.0,"probability":-0.014752674101580612},{"loss_pct":26.0,"probability":-6.938893903907228e-16},{"loss_pct":27.0,"probability":3.469446951953614e-15},{"loss_pct":28.0,"probability":-1.304512053934559e-15},{"loss_pct":29.0,"probability":-2.1649348980190553e-15},{"loss_pct":30.0,"probability":0.04714925587254652},{"loss_pct":31.0,"probability":0.06360724588696029}]}', '2026-03-17'),
	(1, 0, 'credit/USD/ACME', '2026-03-17 23:59:59.999999+00', '{"type":"credit","version":1,"date":"2026-03-17","time":"2026-03-17T09:00:00Z","name":"ACME","currency":"USD","curve_version":20568,"status":"ok","reason":"","quotes":[{"kind":"recovery_pct","tenor":"","value":35.0,"time":"2026-03-16T09:00:00Z","offset":14},{"kind":"par_spread_bp","tenor":"1Y","value":null,"time":"2026-03-17T09:00:00Z","offset":29,"maturity":"2026-12-20","withdrawn":true},{"kind":"par_spread_bp","tenor":"5Y","value":190.0,"time":"2026-03-17T09:00:00Z","offset":30,"maturity":"2030-12-20"}],"recovery_pct":35.0,"tick_offset":30,"market_offset":7,"negative_hazard":"allow","tenors":["5Y"],"hazards":[0.029495093383368573],"spreads_bp":[190.0],"discounting":{"kinds":["ois_pct","ois_pct"],"tenors":["1Y","5Y"],"values":[4.0,3.8],"maturities":["2027-03-19","2031-03-19"],"forwards":[0.039754758559832425,0.037268440889706364],"volatility_bp":0.0},"conversion":null}', '2026-03-17'),
	(1, 0, 'credit/USD/BOLT', '2026-03-17 23:59:59.999999+00', '{"type":"credit","version":1,"date":"2026-03-17","time":"2026-03-17T00:00:00Z","name":"BOLT","currency":"USD","curve_version":20560,"status":"ok","reason":"","quotes":[{"kind":"upfront_pct","tenor":"5Y","value":-1.5,"time":"2026-03-16T09:00:00Z","offset":22,"maturity":"2030-12-20","coupon_bp":100.0}],"recovery_pct":40.0,"tick_offset":22,"market_offset":7,"negative_hazard":"allow","tenors":["5Y"],"hazards":[0.01093303031888286],"spreads_bp":[65.0120687511],"discounting":{"kinds":["ois_pct","ois_pct"],"tenors":["1Y","5Y"],"values":[4.0,3.8],"maturities":["2027-03-19","2031-03-19"],"forwards":[0.039754758559832425,0.037268440889706364],"volatility_bp":0.0},"conversion":null}', '2026-03-17'),
	(1, 0, 'credit/USD/CORE', '2026-03-17 23:59:59.999999+00', '{"type":"credit","version":1,"date":"2026-03-17","time":"2026-03-17T00:00:00Z","name":"CORE","currency":"USD","curve_version":20561,"status":"ok","reason":"","quotes":[{"kind":"price","tenor":"5Y","value":98.2,"time":"2026-03-16T09:00:00Z","offset":23,"maturity":"2030-12-20","coupon_bp":100.0}],"recovery_pct":40.0,"tick_offset":23,"market_offset":7,"negative_hazard":"allow","tenors":["5Y"],"hazards":[0.024092798350577142],"spreads_bp":[143.2624496627],"discounting":{"kinds":["ois_pct","ois_pct"],"tenors":["1Y","5Y"],"values":[4.0,3.8],"maturities":["2027-03-19","2031-03-19"],"forwards":[0.039754758559832425,0.037268440889706364],"volatility_bp":0.0},"conversion":null}', '2026-03-17'),
	(1, 0, 'credit/USD/IG', '2026-03-17 23:59:59.999999+00', '{"type":"credit","version":1,"date":"2026-03-17","time":"2026-03-17T00:00:00Z","name":"IG","currency":"USD","curve_version":20565,"status":"ok","reason":"","quotes":[{"kind":"quoted_spread_bp","tenor":"5Y","value":125.0,"time":"2026-03-16T09:00:00Z","offset":27,"maturity":"2030-12-20","coupon_bp":100.0}],"recovery_pct":40.0,"tick_offset":27,"market_offset":7,"negative_hazard":"allow","tenors":["5Y"],"hazards":[0.021021463487677805],"spreads_bp":[125.0],"discounting":{"kinds":["ois_pct","ois_pct"],"tenors":["1Y","5Y"],"values":[4.0,3.8],"maturities":["2027-03-19","2031-03-19"],"forwards":[0.039754758559832425,0.037268440889706364],"volatility_bp":0.0},"conversion":null}', '2026-03-17'),
	(1, 0, 'cva/USD/BOLT', '2026-03-17 23:59:59.999999+00', '{"type":"cva","version":1,"date":"2026-03-17","time":"2026-03-17T09:00:00Z","name":"BOLT","currency":"USD","status":"ok","reason":"1 left out: see cva_left_out","trades":2,"booking_ids":15,"mtm":85745.62621456815,"cva":4360.6136334595985,"standard_error":2.734452470045223,"cva_independent":355.53430795472974,"independent_error":0.8982322329338452,"counterparty_cs01":55.66088478504844,"reference_cs01":15.705661992083217,"corr01":155.36353093525577,"oldest_quote_time":"2026-03-16T09:00:00Z","names":[{"name":"ACME","trades":1,"correlation":0.4,"mtm":85745.62621456815,"cs01":15.705661992083217,"reason":""}],"left_out":[{"reason":"only a cds is netted","trade_ids":["payer"]}],"profile":[{"date":"2026-03-20","expected_exposure":84999.5497243685,"exposure_at_default":2466787.1739534675,"peak_exposure":88817.4532323949,"default_probability":0.00008985648583303973,"cva":132.97360443792263},{"date":"2026-06-20","expected_exposure":85138.19247614538,"exposure_at_default":1248863.8962903665,"peak_exposure":115227.40555203841,"default_probability":0.0027516819134262294,"cva":2052.3010179730936},{"date":"2026-09-20","expected_exposure":63559.66605050549,"exposure_at_default":681725.2313803026,"peak_exposure":103694.67230022882,"default_probability":0.00274410947964121,"cva":1105.8324854173165},{"date":"2026-12-20","expected_exposure":41503.99753757249,"exposure_at_default":407392.87698063237,"peak_exposure":80704.54790425018,"default_probability":0.0027068532113121435,"cva":645.4366982055994},{"date":"2027-03-20","expected_exposure":20899.272027085517,"exposure_at_default":214279.2262438428,"peak_exposure":54329.39995255429,"default_probability":0.0026698602979126074,"cva":331.63341062885104},{"date":"2027-06-20","expected_exposure":6259.08610604272,"exposure_at_default":59065.46374160618,"peak_exposure":23713.08567599332,"default_probability":0.0027217615497941994,"cva":92.43641679681534}],"by_correlation":[{"correlation":-0.99,"cva":0.0,"standard_error":0.0},{"correlation":-0.6,"cva":0.0,"standard_error":0.0},{"correlation":-0.2,"cva":0.021664668962740347,"standard_error":0.012691232793178119},{"correlation":0.0,"cva":355.53430795472974,"standard_error":0.8982322329338452},{"correlation":0.2,"cva":1834.309998896572,"standard_error":1.7586941135396061},{"correlation":0.4,"cva":4360.6136334595985,"standard_error":2.734452470045223},{"correlation":0.6,"cva":8033.829225524596,"standard_error":3.420370485511857},{"correlation":0.8,"cva":12119.14874764673,"standard_error":2.8679764633281812},{"correlation":0.9,"cva":12185.976720921122,"standard_error":5.358389347436497},{"correlation":0.99,"cva":730.042511615566,"standard_error":8.797003750464745}]}', '2026-03-17'),
	(1, 0, 'default/DUNE', '2026-03-17 23:59:59.999999+00', '{"type":"default","version":1,"date":"2026-03-17","time":"2026-03-17T10:00:00Z","name":"DUNE","quotes":[{"kind":"default","tenor":"","value":25.0,"time":"2026-03-17T10:00:00Z","offset":31}],"defaulted_on":"2026-03-17","settled_on":"2026-03-17","final_price":25.0}', '2026-03-17'),
	(1, 0, 'fits/USD/IG', '2026-03-17 23:59:59.999999+00', '{"type":"fits","version":1,"date":"2026-03-17","time":"2026-03-17T09:00:00Z","name":"IG","currency":"USD","fits":[{"model":"gaussian","status":"ok","reason":"","fit_error":0.05817254816988767,"parameters":{"correlation":0.569047683397479},"points":[{"maturity":"2030-12-20","attach_pct":0.0,"detach_pct":10.0,"unit":"pct","quote":-1.0,"model_quote":-1.6688439766404186,"correlation_pct":56.90476834197585},{"maturity":"2030-12-20","attach_pct":10.0,"detach_pct":25.0,"unit":"bp","quote":300.0,"model_quote":327.38185177081215,"correlation_pct":56.90476834197585}]}]}', '2026-03-17'),
	(1, 0, 'fx/EUR', '2026-03-17 23:59:59.999999+00', '{"type":"fx","version":1,"date":"2026-03-17","time":"2026-03-17T00:00:00Z","currency":"EUR","quotes":[{"kind":"fx","tenor":"","value":1.1,"time":"2026-03-16T09:00:00Z","offset":24}],"usd":1.1}', '2026-03-17'),
	(1, 0, 'model/ACME', '2026-03-17 23:59:59.999999+00', '{"type":"model","version":1,"date":"2026-03-17","time":"2026-03-17T00:00:00Z","name":"ACME","quotes":[{"kind":"bond_price","tenor":"2029-06-22","value":99.5,"time":"2026-03-16T09:00:00Z","offset":8,"maturity":"2029-06-22","coupon_bp":600.0,"currency":"USD"},{"kind":"model_parameter","tenor":"","value":0.4,"time":"2026-03-16T09:00:00Z","offset":9,"parameter":"kappa"},{"kind":"model_parameter","tenor":"","value":0.01,"time":"2026-03-16T09:00:00Z","offset":10,"parameter":"mu"},{"kind":"model_parameter","tenor":"","value":0.08,"time":"2026-03-16T09:00:00Z","offset":11,"parameter":"nu"},{"kind":"model_parameter","tenor":"","value":0.008,"time":"2026-03-16T09:00:00Z","offset":12,"parameter":"y0"},{"kind":"vol_pct","tenor":"","value":60.0,"time":"2026-03-16T09:00:00Z","offset":13}]}', '2026-03-17'),
	(1, 0, 'model/BOLT', '2026-03-17 23:59:59.999999+00', '{"type":"model","version":1,"date":"2026-03-17","time":"2026-03-17T00:00:00Z","name":"BOLT","quotes":[{"kind":"model_parameter","tenor":"","value":0.4,"time":"2026-03-16T09:00:00Z","offset":17,"parameter":"default_correlation"},{"kind":"model_parameter","tenor":"","value":0.4,"time":"2026-03-16T09:00:00Z","offset":18,"parameter":"kappa"},{"kind":"model_parameter","tenor":"","value":0.006,"time":"2026-03-16T09:00:00Z","offset":19,"parameter":"mu"},{"kind":"model_parameter","tenor":"","value":0.05,"time":"2026-03-16T09:00:00Z","offset":20,"parameter":"nu"},{"kind":"model_parameter","tenor":"","value":0.004,"time":"2026-03-16T09:00:00Z","offset":21,"parameter":"y0"}]}', '2026-03-17'),
	(1, 0, 'model/IG', '2026-03-17 23:59:59.999999+00', '{"type":"model","version":1,"date":"2026-03-17","time":"2026-03-17T00:00:00Z","name":"IG","quotes":[{"kind":"tranche_spread_bp","tenor":"5Y","value":300.0,"time":"2026-03-16T09:00:00Z","offset":25,"maturity":"2030-12-20","currency":"USD","attach_pct":10.0,"detach_pct":25.0},{"kind":"tranche_upfront_pct","tenor":"5Y","value":-1.0,"time":"2026-03-16T09:00:00Z","offset":26,"maturity":"2030-12-20","coupon_bp":500.0,"currency":"USD","attach_pct":0.0,"detach_pct":10.0}]}', '2026-03-17'),
	(1, 0, 'model/PAIR', '2026-03-17 23:59:59.999999+00', '{"type":"model","version":1,"date":"2026-03-17","time":"2026-03-17T00:00:00Z","name":"PAIR","quotes":[{"kind":"correlation_pct","tenor":"","value":30.0,"time":"2026-03-16T09:00:00Z","offset":28}]}', '2026-03-17'),
	(1, 0, 'rates/EUR', '2026-03-17 23:59:59.999999+00', '{"type":"rates","version":1,"date":"2026-03-17","time":"2026-03-17T00:00:00Z","name":"EUR","currency":"EUR","curve_version":20534,"status":"ok","reason":"","quotes":[{"kind":"rate_vol_bp","tenor":"vol","value":80.0,"time":"2026-03-16T09:00:00Z","offset":0},{"kind":"deposit_pct","tenor":"3M","value":2.1,"time":"2026-03-16T09:00:00Z","offset":1},{"kind":"fra_pct","tenor":"3x6","value":2.2,"time":"2026-03-16T09:00:00Z","offset":2},{"kind":"future_price","tenor":"2026-12-16","value":97.7,"time":"2026-03-16T09:00:00Z","offset":3},{"kind":"swap_pct","tenor":"5Y","value":2.5,"time":"2026-03-16T09:00:00Z","offset":4}],"market_offset":4,"discounting":{"kinds":["deposit_pct","fra_pct","future_price","swap_pct"],"tenors":["3M","3x6","2026-12-16","5Y"],"values":[2.1,2.2,2.299999999999997,2.5],"maturities":["2026-06-19","2026-09-21","2027-03-16","2031-03-19"],"forwards":[0.021234737616438636,0.022241733342004535,0.023228506900532433,0.025260574994779267],"volatility_bp":80.0}}', '2026-03-17'),
	(1, 0, 'rates/GBP', '2026-03-17 23:59:59.999999+00', '{"type":"rates","version":1,"date":"2026-03-17","time":"2026-03-17T00:00:00Z","name":"GBP","currency":"GBP","curve_version":20535,"status":"ok","reason":"","quotes":[{"kind":"zero_pct","tenor":"flat","value":4.2,"time":"2026-03-16T09:00:00Z","offset":5}],"market_offset":5,"discounting":{"kinds":["zero_pct"],"tenors":["flat"],"values":[4.2],"maturities":["2027-03-17"],"forwards":[0.042000000000000155],"volatility_bp":0.0}}', '2026-03-17'),
	(1, 0, 'rates/USD', '2026-03-17 23:59:59.999999+00', '{"type":"rates","version":1,"date":"2026-03-17","time":"2026-03-17T00:00:00Z","name":"USD","currency":"USD","curve_version":20537,"status":"ok","reason":"","quotes":[{"kind":"ois_pct","tenor":"1Y","value":4.0,"time":"2026-03-16T09:00:00Z","offset":6},{"kind":"ois_pct","tenor":"5Y","value":3.8,"time":"2026-03-16T09:00:00Z","offset":7}],"market_offset":7,"discounting":{"kinds":["ois_pct","ois_pct"],"tenors":["1Y","5Y"],"values":[4.0,3.8],"maturities":["2027-03-19","2031-03-19"],"forwards":[0.039754758559832425,0.037268440889706364],"volatility_bp":0.0}}', '2026-03-17'),
	(0, 0, 'credit/USD/BOLT', '2026-03-16 23:59:59.999999+00', '{"type":"credit","version":1,"date":"2026-03-16","time":"2026-03-16T09:00:00Z","name":"BOLT","currency":"USD","curve_version":20543,"status":"ok","reason":"","quotes":[{"kind":"upfront_pct","tenor":"5Y","value":-1.5,"time":"2026-03-16T09:00:00Z","offset":5,"maturity":"2030-12-20","coupon_bp":100.0}],"recovery_pct":40.0,"tick_offset":5,"market_offset":8,"negative_hazard":"allow","tenors":["5Y"],"hazards":[0.010935952482362753],"spreads_bp":[65.029623131],"discounting":{"kinds":["ois_pct","ois_pct"],"tenors":["1Y","5Y"],"values":[4.0,3.8],"maturities":["2027-03-18","2031-03-18"],"forwards":[0.039754758559832425,0.037268396680212854],"volatility_bp":0.0},"conversion":null}', '2026-03-16'),
	(0, 0, 'credit/USD/CORE', '2026-03-16 23:59:59.999999+00', '{"type":"credit","version":1,"date":"2026-03-16","time":"2026-03-16T09:00:00Z","name":"CORE","currency":"USD","curve_version":20544,"status":"ok","reason":"","quotes":[{"kind":"price","tenor":"5Y","value":98.2,"time":"2026-03-16T09:00:00Z","offset":6,"maturity":"2030-12-20","coupon_bp":100.0}],"recovery_pct":40.0,"tick_offset":6,"market_offset":8,"negative_hazard":"allow","tenors":["5Y"],"hazards":[0.02408909028422448],"spreads_bp":[143.2408067383],"discounting":{"kinds":["ois_pct","ois_pct"],"tenors":["1Y","5Y"],"values":[4.0,3.8],"maturities":["2027-03-18","2031-03-18"],"forwards":[0.039754758559832425,0.037268396680212854],"volatility_bp":0.0},"conversion":null}', '2026-03-16'),
	(0, 0, 'credit/USD/IG', '2026-03-16 23:59:59.999999+00', '{"type":"credit","version":1,"date":"2026-03-16","time":"2026-03-16T09:00:00Z","name":"IG","currency":"USD","curve_version":20547,"status":"ok","reason":"","quotes":[{"kind":"quoted_spread_bp","tenor":"5Y","value":125.0,"time":"2026-03-16T09:00:00Z","offset":9,"maturity":"2030-12-20","coupon_bp":100.0}],"recovery_pct":40.0,"tick_offset":9,"market_offset":8,"negative_hazard":"allow","tenors":["5Y"],"hazards":[0.021021404414834154],"spreads_bp":[125.0],"discounting":{"kinds":["ois_pct","ois_pct"],"tenors":["1Y","5Y"],"values":[4.0,3.8],"maturities":["2027-03-18","2031-03-18"],"forwards":[0.039754758559832425,0.037268396680212854],"volatility_bp":0.0},"conversion":null}', '2026-03-16'),
	(0, 0, 'fx/EUR', '2026-03-16 23:59:59.999999+00', '{"type":"fx","version":1,"date":"2026-03-16","time":"2026-03-16T09:00:00Z","currency":"EUR","quotes":[{"kind":"fx","tenor":"","value":1.1,"time":"2026-03-16T09:00:00Z","offset":9}],"usd":1.1}', '2026-03-16'),
	(0, 0, 'model/BOLT', '2026-03-16 23:59:59.999999+00', '{"type":"model","version":1,"date":"2026-03-16","time":"2026-03-16T09:00:00Z","name":"BOLT","quotes":[{"kind":"model_parameter","tenor":"","value":0.4,"time":"2026-03-16T09:00:00Z","offset":0,"parameter":"default_correlation"},{"kind":"model_parameter","tenor":"","value":0.4,"time":"2026-03-16T09:00:00Z","offset":1,"parameter":"kappa"},{"kind":"model_parameter","tenor":"","value":0.006,"time":"2026-03-16T09:00:00Z","offset":2,"parameter":"mu"},{"kind":"model_parameter","tenor":"","value":0.05,"time":"2026-03-16T09:00:00Z","offset":3,"parameter":"nu"},{"kind":"model_parameter","tenor":"","value":0.004,"time":"2026-03-16T09:00:00Z","offset":4,"parameter":"y0"}]}', '2026-03-16'),
	(0, 0, 'model/IG', '2026-03-16 23:59:59.999999+00', '{"type":"model","version":1,"date":"2026-03-16","time":"2026-03-16T09:00:00Z","name":"IG","quotes":[{"kind":"tranche_spread_bp","tenor":"5Y","value":300.0,"time":"2026-03-16T09:00:00Z","offset":7,"maturity":"2030-12-20","currency":"USD","attach_pct":10.0,"detach_pct":25.0},{"kind":"tranche_upfront_pct","tenor":"5Y","value":-1.0,"time":"2026-03-16T09:00:00Z","offset":8,"maturity":"2030-12-20","coupon_bp":500.0,"currency":"USD","attach_pct":0.0,"detach_pct":10.0}]}', '2026-03-16'),
	(0, 0, 'rates/EUR', '2026-03-16 23:59:59.999999+00', '{"type":"rates","version":1,"date":"2026-03-16","time":"2026-03-16T09:00:00Z","name":"EUR","currency":"EUR","curve_version":20534,"status":"ok","reason":"","quotes":[{"kind":"rate_vol_bp","tenor":"vol","value":80.0,"time":"2026-03-16T09:00:00Z","offset":1},{"kind":"deposit_pct","tenor":"3M","value":2.1,"time":"2026-03-16T09:00:00Z","offset":2},{"kind":"fra_pct","tenor":"3x6","value":2.2,"time":"2026-03-16T09:00:00Z","offset":3},{"kind":"future_price","tenor":"2026-12-16","value":97.7,"time":"2026-03-16T09:00:00Z","offset":4},{"kind":"swap_pct","tenor":"5Y","value":2.5,"time":"2026-03-16T09:00:00Z","offset":5}],"market_offset":5,"discounting":{"kinds":["deposit_pct","fra_pct","future_price","swap_pct"],"tenors":["3M","3x6","2026-12-16","5Y"],"values":[2.1,2.2,2.299999999999997,2.5],"maturities":["2026-06-18","2026-09-18","2027-03-16","2031-03-18"],"forwards":[0.021234737616438636,0.022243086195536638,0.023228352172848632,0.02526054582737479],"volatility_bp":80.0}}', '2026-03-16'),
	(0, 0, 'rates/GBP', '2026-03-16 23:59:59.999999+00', '{"type":"rates","version":1,"date":"2026-03-16","time":"2026-03-16T09:00:00Z","name":"GBP","currency":"GBP","curve_version":20535,"status":"ok","reason":"","quotes":[{"kind":"zero_pct","tenor":"flat","value":4.2,"time":"2026-03-16T09:00:00Z","offset":6}],"market_offset":6,"discounting":{"kinds":["zero_pct"],"tenors":["flat"],"values":[4.2],"maturities":["2027-03-16"],"forwards":[0.042000000000000155],"volatility_bp":0.0}}', '2026-03-16'),
	(0, 0, 'rates/USD', '2026-03-16 23:59:59.999999+00', '{"type":"rates","version":1,"date":"2026-03-16","time":"2026-03-16T09:00:00Z","name":"USD","currency":"USD","curve_version":20537,"status":"ok","reason":"","quotes":[{"kind":"ois_pct","tenor":"1Y","value":4.0,"time":"2026-03-16T09:00:00Z","offset":7},{"kind":"ois_pct","tenor":"5Y","value":3.8,"time":"2026-03-16T09:00:00Z","offset":8}],"market_offset":8,"discounting":{"kinds":["ois_pct","ois_pct"],"tenors":["1Y","5Y"],"values":[4.0,3.8],"maturities":["2027-03-18","2031-03-18"],"forwards":[0.039754758559832425,0.037268396680212854],"volatility_bp":0.0}}', '2026-03-16'),
	(0, 1, 'credit/USD/ACME', '2026-03-16 23:59:59.999999+00', '{"type":"credit","version":1,"date":"2026-03-16","time":"2026-03-16T09:00:00Z","name":"ACME","currency":"USD","curve_version":20546,"status":"ok","reason":"","quotes":[{"kind":"recovery_pct","tenor":"","value":35.0,"time":"2026-03-16T09:00:00Z","offset":6},{"kind":"par_spread_bp","tenor":"1Y","value":110.0,"time":"2026-03-16T09:00:00Z","offset":7,"maturity":"2026-12-20"},{"kind":"par_spread_bp","tenor":"5Y","value":180.0,"time":"2026-03-16T09:00:00Z","offset":8,"maturity":"2030-12-20"}],"recovery_pct":35.0,"tick_offset":8,"market_offset":8,"negative_hazard":"allow","tenors":["1Y","5Y"],"hazards":[0.01707120184933103,0.030365930872943852],"spreads_bp":[110.0,180.0],"discounting":{"kinds":["ois_pct","ois_pct"],"tenors":["1Y","5Y"],"values":[4.0,3.8],"maturities":["2027-03-18","2031-03-18"],"forwards":[0.039754758559832425,0.037268396680212854],"volatility_bp":0.0},"conversion":null}', '2026-03-16'),
	(0, 1, 'model/ACME', '2026-03-16 23:59:59.999999+00', '{"type":"model","version":1,"date":"2026-03-16","time":"2026-03-16T09:00:00Z","name":"ACME","quotes":[{"kind":"bond_price","tenor":"2029-06-22","value":99.5,"time":"2026-03-16T09:00:00Z","offset":0,"maturity":"2029-06-22","coupon_bp":600.0,"currency":"USD"},{"kind":"model_parameter","tenor":"","value":0.4,"time":"2026-03-16T09:00:00Z","offset":1,"parameter":"kappa"},{"kind":"model_parameter","tenor":"","value":0.01,"time":"2026-03-16T09:00:00Z","offset":2,"parameter":"mu"},{"kind":"model_parameter","tenor":"","value":0.08,"time":"2026-03-16T09:00:00Z","offset":3,"parameter":"nu"},{"kind":"model_parameter","tenor":"","value":0.008,"time":"2026-03-16T09:00:00Z","offset":4,"parameter":"y0"},{"kind":"vol_pct","tenor":"","value":60.0,"time":"2026-03-16T09:00:00Z","offset":5}]}', '2026-03-16'),
	(0, 1, 'model/PAIR', '2026-03-16 23:59:59.999999+00', '{"type":"model","version":1,"date":"2026-03-16","time":"2026-03-16T09:00:00Z","name":"PAIR","quotes":[{"kind":"correlation_pct","tenor":"","value":30.0,"time":"2026-03-16T09:00:00Z","offset":9}]}', '2026-03-16'),
	(0, 2, 'basis/USD/IG', '2026-03-16 23:59:59.999999+00', '{"type":"basis","version":1,"date":"2026-03-16","time":"2026-03-16T09:00:00Z","name":"IG","currency":"USD","reason":"","names":3,"names_defaulted":0,"names_lacking":0,"factor":1.0,"points":[{"tenor":"5Y","maturity":"2030-12-20","coupon_bp":100.0,"spread_bp":125.0,"upfront_pct":1.0479507353946147,"intrinsic_spread_bp":132.37856503996022,"intrinsic_upfront_pct":1.353427660380597,"average_spread_bp":132.87780915188736,"spread_multiplier":0.9441513369069203,"hazard_multiplier":0.9440688305145687}]}', '2026-03-16'),
	(0, 8, 'cva/USD/BOLT', '2026-03-16 23:59:59.999999+00', '{"type":"cva","version":1,"date":"2026-03-16","time":"2026-03-16T09:00:00Z","name":"BOLT","currency":"USD","status":"ok","reason":"1 left out: see cva_left_out","trades":2,"booking_ids":15,"mtm":29216.70206113185,"cva":4142.513567622387,"standard_error":2.962083460169243,"cva_independent":227.2472513719085,"independent_error":0.9061682609569585,"counterparty_cs01":51.12985754525744,"reference_cs01":17.19996081510159,"corr01":160.5932338785351,"oldest_quote_time":"2026-03-16T09:00:00Z","names":[{"name":"ACME","trades":1,"correlation":0.4,"mtm":29216.70206113185,"cs01":17.19996081510159,"reason":""}],"left_out":[{"reason":"only a cds is netted","trade_ids":["payer"]}],"profile":[{"date":"2026-03-20","expected_exposure":28647.0816896519,"exposure_at_default":2069897.0959224883,"peak_exposure":33163.45630558548,"default_probability":0.0001198388733497646,"cva":148.8021644766134},{"date":"2026-06-20","expected_exposure":38820.69589124373,"exposure_at_default":1075479.8746885539,"peak_exposure":63611.309394620184,"default_probability":0.0027523338341193253,"cva":1767.5178662262963},{"date":"2026-09-20","expected_exposure":37052.6211691301,"exposure_at_default":636715.8481134295,"peak_exposure":74197.82230870193,"default_probability":0.002744757584655644,"cva":1032.8706267954574},{"date":"2026-12-20","expected_exposure":34690.83805946504,"exposure_at_default":436364.76212255564,"peak_exposure":68762.58631938751,"default_probability":0.002707490533762291,"cva":691.3193983704316},{"date":"2027-03-20","expected_exposure":22956.00124431112,"exposure_at_default":253973.7253315056,"peak_exposure":56837.520282901416,"default_probability":0.002670486975589692,"cva":393.1191577255188},{"date":"2027-06-20","expected_exposure":6851.494617675924,"exposure_at_default":69570.4428527344,"peak_exposure":24850.823888284205,"default_probability":0.0027223984265345442,"cva":108.88435402806914}],"by_correlation":[{"correlation":-0.99,"cva":0.0,"standard_error":0.0},{"correlation":-0.6,"cva":0.0,"standard_error":0.0},{"correlation":-0.2,"cva":0.013428580739933357,"standard_error":0.00799317236791284},{"correlation":0.0,"cva":227.2472513719085,"standard_error":0.9061682609569585},{"correlation":0.2,"cva":1617.1495088534527,"standard_error":1.8436451815281725},{"correlation":0.4,"cva":4142.513567622387,"standard_error":2.962083460169243},{"correlation":0.6,"cva":8165.8413618736695,"standard_error":3.8799974686068497},{"correlation":0.8,"cva":13958.731864905058,"standard_error":3.7578248208723557},{"correlation":0.9,"cva":16908.971645239195,"standard_error":8.408827187471205},{"correlation":0.99,"cva":8883.639234188886,"standard_error":41.0031352637725}]}', '2026-03-16'),
	(0, 4, 'correlation/USD/IG', '2026-03-16 23:59:59.999999+00', '{"type":"correlation","version":1,"date":"2026-03-16","time":"2026-03-16T09:00:00Z","name":"IG","currency":"USD","status":"arbitrage","reason":"from 24% to 26%, the expected loss of tranchelets by 2030-12-20 rises with seniority, by up to 1.58% of notional; tenors are taken as on the run: the names file gives no series_start","points":[{"kind":"tranche_upfront_pct","tenor":"5Y","maturity":"2030-12-20","attach_pct":0.0,"detach_pct":10.0,"coupon_bp":500.0,"quote":-1.0,"correlation_pct":49.55581734464122,"reason":""},{"kind":"tranche_spread_bp","tenor":"5Y","maturity":"2030-12-20","attach_pct":10.0,"detach_pct":25.0,"coupon_bp":null,"quote":300.0,"correlation_pct":61.59820422288767,"reason":""}],"horizon":"2030-12-20","losses":[{"loss_pct":0.0,"probability":0.7958407769570526},{"loss_pct":1.0,"probability":-0.0},{"loss_pct":2.0,"probability":-8.326672684688674e-17},{"loss_pct":3.0,"probability":1.6653345369377348e-16},{"loss_pct":4.0,"probability":-4.440892098500626e-16},{"loss_pct":5.0,"probability":5.551115123125783e-16},{"loss_pct":6.0,"probability":-5.828670879282072e-16},{"loss_pct":7.0,"probability":9.43689570931383e-16},{"loss_pct":8.0,"probability":-8.881784197001252e-16},{"loss_pct":9.0,"probability":-5.551115123125783e-17},{"loss_pct":10.0,"probability":0.009663860660066581},{"loss_pct":11.0,"probability":0.0018349862014488405},{"loss_pct":12.0,"probability":0.0018557855163313375},{"loss_pct":13.0,"probability":0.0018770622322392683},{"loss_pct":14.0,"probability":0.0018988455909854374},{"loss_pct":15.0,"probability":0.019080522585717685},{"loss_pct":16.0,"probability":0.052572643194235366},{"loss_pct":17.0,"probability":0.01738671954408702},{"loss_pct":18.0,"probability":0.00015474662413374196},{"loss_pct":19.0,"probability":0.00016836526416513786},{"loss_pct":20.0,"probability":0.00018243927756193823},{"loss_pct":21.0,"probability":0.00019699240681554653},{"loss_pct":22.0,"probability":0.00021205044675454143},{"loss_pct":23.0,"probability":0.0002276413651591952},{"loss_pct":24.0,"probability":0.00024379551063240246},{"loss_pct":25.0,"probability":-0.01582296563258366},{"loss_pct":26.0,"probability":1.3877787807814457e-15},{"loss_pct":27.0,"probability":-3.469446951953614e-15},{"loss_pct":28.0,"probability":4.926614671774132e-15},{"loss_pct":29.0,"probability":-1.457167719820518e-15},{"loss_pct":30.0,"probability":0.04920591476892454},{"loss_pct":31.0,"probability":0.06321981748627145}]}', '2026-03-16'),
	(0, 10, 'fits/USD/IG', '2026-03-16 23:59:59.999999+00', '{"type":"fits","version":1,"date":"2026-03-16","time":"2026-03-16T09:00:00Z","name":"IG","currency":"USD","fits":[{"model":"gaussian","status":"ok","reason":"","fit_error":0.061900848638819304,"parameters":{"correlation":0.5570656118574681},"points":[{"maturity":"2030-12-20","attach_pct":0.0,"detach_pct":10.0,"unit":"pct","quote":-1.0,"model_quote":-1.7081123000943585,"correlation_pct":55.70656118799305},{"maturity":"2030-12-20","attach_pct":10.0,"detach_pct":25.0,"unit":"bp","quote":300.0,"model_quote":329.14859570766515,"correlation_pct":55.70656118799305}]}]}', '2026-03-16');
INSERT INTO hazardline_store.curve_history_live_20260316 VALUES
	(0, 0, 'rates/EUR', '2026-03-16 09:00:00+00', '{"type":"rates","version":1,"date":"2026-03-16","time":"2026-03-16T09:00:00Z","name":"EUR","currency":"EUR","curve_version":20534,"status":"ok","reason":"","quotes":[{"kind":"rate_vol_bp","tenor":"vol","value":80.0,"time":"2026-03-16T09:00:00Z","offset":1},{"kind":"deposit_pct","tenor":"3M","value":2.1,"time":"2026-03-16T09:00:00Z","offset":2},{"kind":"fra_pct","tenor":"3x6","value":2.2,"time":"2026-03-16T09:00:00Z","offset":3},{"kind":"future_price","tenor":"2026-12-16","value":97.7,"time":"2026-03-16T09:00:00Z","offset":4},{"kind":"swap_pct","tenor":"5Y","value":2.5,"time":"2026-03-16T09:00:00Z","offset":5}],"market_offset":5,"discounting":{"kinds":["deposit_pct","fra_pct","future_price","swap_pct"],"tenors":["3M","3x6","2026-12-16","5Y"],"values":[2.1,2.2,2.299999999999997,2.5],"maturities":["2026-06-18","2026-09-18","2027-03-16","2031-03-18"],"forwards":[0.021234737616438636,0.022243086195536638,0.023228352172848632,0.02526054582737479],"volatility_bp":80.0}}', '2026-03-16', '2026-03-16 00:00:00+00'),
	(0, 0, 'rates/GBP', '2026-03-16 09:00:00+00', '{"type":"rates","version":1,"date":"2026-03-16","time":"2026-03-16T09:00:00Z","name":"GBP","currency":"GBP","curve_version":20535,"status":"ok","reason":"","quotes":[{"kind":"zero_pct","tenor":"flat","value":4.2,"time":"2026-03-16T09:00:00Z","offset":6}],"market_offset":6,"discounting":{"kinds":["zero_pct"],"tenors":["flat"],"values":[4.2],"maturities":["2027-03-16"],"forwards":[0.042000000000000155],"volatility_bp":0.0}}', '2026-03-16', '2026-03-16 00:00:00+00'),
	(0, 0, 'rates/USD', '2026-03-16 09:00:00+00', '{"type":"rates","version":1,"date":"2026-03-16","time":"2026-03-16T09:00:00Z","name":"USD","currency":"USD","curve_version":20537,"status":"ok","reason":"","quotes":[{"kind":"ois_pct","tenor":"1Y","value":4.0,"time":"2026-03-16T09:00:00Z","offset":7},{"kind":"ois_pct","tenor":"5Y","value":3.8,"time":"2026-03-16T09:00:00Z","offset":8}],"market_offset":8,"discounting":{"kinds":["ois_pct","ois_pct"],"tenors":["1Y","5Y"],"values":[4.0,3.8],"maturities":["2027-03-18","2031-03-18"],"forwards":[0.039754758559832425,0.037268396680212854],"volatility_bp":0.0}}', '2026-03-16', '2026-03-16 00:00:00+00'),
	(0, 0, 'credit/USD/BOLT', '2026-03-16 09:00:00+00', '{"type":"credit","version":1,"date":"2026-03-16","time":"2026-03-16T09:00:00Z","name":"BOLT","currency":"USD","curve_version":20543,"status":"ok","reason":"","quotes":[{"kind":"upfront_pct","tenor":"5Y","value":-1.5,"time":"2026-03-16T09:00:00Z","offset":5,"maturity":"2030-12-20","coupon_bp":100.0}],"recovery_pct":40.0,"tick_offset":5,"market_offset":8,"negative_hazard":"allow","tenors":["5Y"],"hazards":[0.010935952482362753],"spreads_bp":[65.029623131],"discounting":{"kinds":["ois_pct","ois_pct"],"tenors":["1Y","5Y"],"values":[4.0,3.8],"maturities":["2027-03-18","2031-03-18"],"forwards":[0.039754758559832425,0.037268396680212854],"volatility_bp":0.0},"conversion":null}', '2026-03-16', '2026-03-16 00:00:00+00'),
	(0, 0, 'credit/USD/CORE', '2026-03-16 09:00:00+00', '{"type":"credit","version":1,"date":"2026-03-16","time":"2026-03-16T09:00:00Z","name":"CORE","currency":"USD","curve_version":20544,"status":"ok","reason":"","quotes":[{"kind":"price","tenor":"5Y","value":98.2,"time":"2026-03-16T09:00:00Z","offset":6,"maturity":"2030-12-20","coupon_bp":100.0}],"recovery_pct":40.0,"tick_offset":6,"market_offset":8,"negative_hazard":"allow","tenors":["5Y"],"hazards":[0.02408909028422448],"spreads_bp":[143.2408067383],"discounting":{"kinds":["ois_pct","ois_pct"],"tenors":["1Y","5Y"],"values":[4.0,3.8],"maturities":["2027-03-18","2031-03-18"],"forwards":[0.039754758559832425,0.037268396680212854],"volatility_bp":0.0},"conversion":null}', '2026-03-16', '2026-03-16 00:00:00+00'),
	(0, 0, 'credit/USD/IG', '2026-03-16 09:00:00+00', '{"type":"credit","version":1,"date":"2026-03-16","time":"2026-03-16T09:00:00Z","name":"IG","currency":"USD","curve_version":20547,"status":"ok","reason":"","quotes":[{"kind":"quoted_spread_bp","tenor":"5Y","value":125.0,"time":"2026-03-16T09:00:00Z","offset":9,"maturity":"2030-12-20","coupon_bp":100.0}],"recovery_pct":40.0,"tick_offset":9,"market_offset":8,"negative_hazard":"allow","tenors":["5Y"],"hazards":[0.021021404414834154],"spreads_bp":[125.0],"discounting":{"kinds":["ois_pct","ois_pct"],"tenors":["1Y","5Y"],"values":[4.0,3.8],"maturities":["2027-03-18","2031-03-18"],"forwards":[0.039754758559832425,0.037268396680212854],"volatility_bp":0.0},"conversion":null}', '2026-03-16', '2026-03-16 00:00:00+00'),
	(0, 0, 'fx/EUR', '2026-03-16 09:00:00+00', '{"type":"fx","version":1,"date":"2026-03-16","time":"2026-03-16T09:00:00Z","currency":"EUR","quotes":[{"kind":"fx","tenor":"","value":1.1,"time":"2026-03-16T09:00:00Z","offset":9}],"usd":1.1}', '2026-03-16', '2026-03-16 00:00:00+00'),
	(0, 0, 'model/BOLT', '2026-03-16 09:00:00+00', '{"type":"model","version":1,"date":"2026-03-16","time":"2026-03-16T09:00:00Z","name":"BOLT","quotes":[{"kind":"model_parameter","tenor":"","value":0.4,"time":"2026-03-16T09:00:00Z","offset":0,"parameter":"default_correlation"},{"kind":"model_parameter","tenor":"","value":0.4,"time":"2026-03-16T09:00:00Z","offset":1,"parameter":"kappa"},{"kind":"model_parameter","tenor":"","value":0.006,"time":"2026-03-16T09:00:00Z","offset":2,"parameter":"mu"},{"kind":"model_parameter","tenor":"","value":0.05,"time":"2026-03-16T09:00:00Z","offset":3,"parameter":"nu"},{"kind":"model_parameter","tenor":"","value":0.004,"time":"2026-03-16T09:00:00Z","offset":4,"parameter":"y0"}]}', '2026-03-16', '2026-03-16 00:00:00+00'),
	(0, 0, 'model/IG', '2026-03-16 09:00:00+00', '{"type":"model","version":1,"date":"2026-03-16","time":"2026-03-16T09:00:00Z","name":"IG","quotes":[{"kind":"tranche_spread_bp","tenor":"5Y","value":300.0,"time":"2026-03-16T09:00:00Z","offset":7,"maturity":"2030-12-20","currency":"USD","attach_pct":10.0,"detach_pct":25.0},{"kind":"tranche_upfront_pct","tenor":"5Y","value":-1.0,"time":"2026-03-16T09:00:00Z","offset":8,"maturity":"2030-12-20","coupon_bp":500.0,"currency":"USD","attach_pct":0.0,"detach_pct":10.0}]}', '2026-03-16', '2026-03-16 00:00:00+00'),
	(0, 1, 'credit/USD/ACME', '2026-03-16 09:00:00+00', '{"type":"credit","version":1,"date":"2026-03-16","time":"2026-03-16T09:00:00Z","name":"ACME","currency":"USD","curve_version":20546,"status":"ok","reason":"","quotes":[{"kind":"recovery_pct","tenor":"","value":35.0,"time":"2026-03-16T09:00:00Z","offset":6},{"kind":"par_spread_bp","tenor":"1Y","value":110.0,"time":"2026-03-16T09:00:00Z","offset":7,"maturity":"2026-12-20"},{"kind":"par_spread_bp","tenor":"5Y","value":180.0,"time":"2026-03-16T09:00:00Z","offset":8,"maturity":"2030-12-20"}],"recovery_pct":35.0,"tick_offset":8,"market_offset":8,"negative_hazard":"allow","tenors":["1Y","5Y"],"hazards":[0.01707120184933103,0.030365930872943852],"spreads_bp":[110.0,180.0],"discounting":{"kinds":["ois_pct","ois_pct"],"tenors":["1Y","5Y"],"values":[4.0,3.8],"maturities":["2027-03-18","2031-03-18"],"forwards":[0.039754758559832425,0.037268396680212854],"volatility_bp":0.0},"conversion":null}', '2026-03-16', '2026-03-16 00:00:00+00'),
	(0, 1, 'model/ACME', '2026-03-16 09:00:00+00', '{"type":"model","version":1,"date":"2026-03-16","time":"2026-03-16T09:00:00Z","name":"ACME","quotes":[{"kind":"bond_price","tenor":"2029-06-22","value":99.5,"time":"2026-03-16T09:00:00Z","offset":0,"maturity":"2029-06-22","coupon_bp":600.0,"currency":"USD"},{"kind":"model_parameter","tenor":"","value":0.4,"time":"2026-03-16T09:00:00Z","offset":1,"parameter":"kappa"},{"kind":"model_parameter","tenor":"","value":0.01,"time":"2026-03-16T09:00:00Z","offset":2,"parameter":"mu"},{"kind":"model_parameter","tenor":"","value":0.08,"time":"2026-03-16T09:00:00Z","offset":3,"parameter":"nu"},{"kind":"model_parameter","tenor":"","value":0.008,"time":"2026-03-16T09:00:00Z","offset":4,"parameter":"y0"},{"kind":"vol_pct","tenor":"","value":60.0,"time":"2026-03-16T09:00:00Z","offset":5}]}', '2026-03-16', '2026-03-16 00:00:00+00'),
	(0, 1, 'model/PAIR', '2026-03-16 09:00:00+00', '{"type":"model","version":1,"date":"2026-03-16","time":"2026-03-16T09:00:00Z","name":"PAIR","quotes":[{"kind":"correlation_pct","tenor":"","value":30.0,"time":"2026-03-16T09:00:00Z","offset":9}]}', '2026-03-16', '2026-03-16 00:00:00+00'),
	(0, 2, 'basis/USD/IG', '2026-03-16 09:00:00+00', '{"type":"basis","version":1,"date":"2026-03-16","time":"2026-03-16T09:00:00Z","name":"IG","currency":"USD","reason":"","names":3,"names_defaulted":0,"names_lacking":0,"factor":1.0,"points":[{"tenor":"5Y","maturity":"2030-12-20","coupon_bp":100.0,"spread_bp":125.0,"upfront_pct":1.0479507353946147,"intrinsic_spread_bp":132.37856503996022,"intrinsic_upfront_pct":1.353427660380597,"average_spread_bp":132.87780915188736,"spread_multiplier":0.9441513369069203,"hazard_multiplier":0.9440688305145687}]}', '2026-03-16', '2026-03-16 00:00:00+00'),
	(0, 8, 'cva/USD/BOLT', '2026-03-16 09:00:00+00', '{"type":"cva","version":1,"date":"2026-03-16","time":"2026-03-16T09:00:00Z","name":"BOLT","currency":"USD","status":"ok","reason":"1 left out: see cva_left_out","trades":2,"booking_ids":15,"mtm":29216.70206113185,"cva":4142.513567622387,"standard_error":2.962083460169243,"cva_independent":227.2472513719085,"independent_error":0.9061682609569585,"counterparty_cs01":51.12985754525744,"reference_cs01":17.19996081510159,"corr01":160.5932338785351,"oldest_quote_time":"2026-03-16T09:00:00Z","names":[{"name":"ACME","trades":1,"correlation":0.4,"mtm":29216.70206113185,"cs01":17.19996081510159,"reason":""}],"left_out":[{"reason":"only a cds is netted","trade_ids":["payer"]}],"profile":[{"date":"2026-03-20","expected_exposure":28647.0816896519,"exposure_at_default":2069897.0959224883,"peak_exposure":33163.45630558548,"default_probability":0.0001198388733497646,"cva":148.8021644766134},{"date":"2026-06-20","expected_exposure":38820.69589124373,"exposure_at_default":1075479.8746885539,"peak_exposure":63611.309394620184,"default_probability":0.0027523338341193253,"cva":1767.5178662262963},{"date":"2026-09-20","expected_exposure":37052.6211691301,"exposure_at_default":636715.8481134295,"peak_exposure":74197.82230870193,"default_probability":0.002744757584655644,"cva":1032.8706267954574},{"date":"2026-12-20","expected_exposure":34690.83805946504,"exposure_at_default":436364.76212255564,"peak_exposure":68762.58631938751,"default_probability":0.002707490533762291,"cva":691.3193983704316},{"date":"2027-03-20","expected_exposure":22956.00124431112,"exposure_at_default":253973.7253315056,"peak_exposure":56837.520282901416,"default_probability":0.002670486975589692,"cva":393.1191577255188},{"date":"2027-06-20","expected_exposure":6851.494617675924,"exposure_at_default":69570.4428527344,"peak_exposure":24850.823888284205,"default_probability":0.0027223984265345442,"cva":108.88435402806914}],"by_correlation":[{"correlation":-0.99,"cva":0.0,"standard_error":0.0},{"correlation":-0.6,"cva":0.0,"standard_error":0.0},{"correlation":-0.2,"cva":0.013428580739933357,"standard_error":0.00799317236791284},{"correlation":0.0,"cva":227.2472513719085,"standard_error":0.9061682609569585},{"correlation":0.2,"cva":1617.1495088534527,"standard_error":1.8436451815281725},{"correlation":0.4,"cva":4142.513567622387,"standard_error":2.962083460169243},{"correlation":0.6,"cva":8165.8413618736695,"standard_error":3.8799974686068497},{"correlation":0.8,"cva":13958.731864905058,"standard_error":3.7578248208723557},{"correlation":0.9,"cva":16908.971645239195,"standard_error":8.408827187471205},{"correlation":0.99,"cva":8883.639234188886,"standard_error":41.0031352637725}]}', '2026-03-16', '2026-03-16 00:00:00+00'),
	(0, 4, 'correlation/USD/IG', '2026-03-16 09:00:00+00', '{"type":"correlation","version":1,"date":"2026-03-16","time":"2026-03-16T09:00:00Z","name":"IG","currency":"USD","status":"arbitrage","reason":"from 24% to 26%, the expected loss of tranchelets by 2030-12-20 rises with seniority, by up to 1.58% of notional; tenors are taken as on the run: the names file gives no series_start","points":[{"kind":"tranche_upfront_pct","tenor":"5Y","maturity":"2030-12-20","attach_pct":0.0,"detach_pct":10.0,"coupon_bp":500.0,"quote":-1.0,"correlation_pct":49.55581734464122,"reason":""},{"kind":"tranche_spread_bp","tenor":"5Y","maturity":"2030-12-20","attach_pct":10.0,"detach_pct":25.0,"coupon_bp":null,"quote":300.0,"correlation_pct":61.59820422288767,"reason":""}],"horizon":"2030-12-20","losses":[{"loss_pct":0.0,"probability":0.7958407769570526},{"loss_pct":1.0,"probability":-0.0},{"loss_pct":2.0,"probability":-8.326672684688674e-17},{"loss_pct":3.0,"probability":1.6653345369377348e-16},{"loss_pct":4.0,"probability":-4.440892098500626e-16},{"loss_pct":5.0,"probability":5.551115123125783e-16},{"loss_pct":6.0,"probability":-5.828670879282072e-16},{"loss_pct":7.0,"probability":9.43689570931383e-16},{"loss_pct":8.0,"probability":-8.881784197001252e-16},{"loss_pct":9.0,"probability":-5.551115123125783e-17},{"loss_pct":10.0,"probability":0.009663860660066581},{"loss_pct":11.0,"probability":0.0018349862014488405},{"loss_pct":12.0,"probability":0.0018557855163313375},{"loss_pct":13.0,"probability":0.0018770622322392683},{"loss_pct":14.0,"probability":0.0018988455909854374},{"loss_pct":15.0,"probability":0.019080522585717685},{"loss_pct":16.0,"probability":0.052572643194235366},{"loss_pct":17.0,"probability":0.01738671954408702},{"loss_pct":18.0,"probability":0.00015474662413374196},{"loss_pct":19.0,"probability":0.00016836526416513786},{"loss_pct":20.0,"probability":0.00018243927756193823},{"loss_pct":21.0,"probability":0.00019699240681554653},{"loss_pct":22.0,"probability":0.00021205044675454143},{"loss_pct":23.0,"probability":0.0002276413651591952},{"loss_pct":24.0,"probability":0.00024379551063240246},{"loss_pct":25.0,"probability":-0.01582296563258366},{"loss_pct":26.0,"probability":1.3877787807814457e-15},{"loss_pct":27.0,"probability":-3.469446951953614e-15},{"loss_pct":28.0,"probability":4.926614671774132e-15},{"loss_pct":29.0,"probability":-1.457167719820518e-15},{"loss_pct":30.0,"probability":0.04920591476892454},{"loss_pct":31.0,"probability":0.06321981748627145}]}', '2026-03-16', '2026-03-16 00:00:00+00'),
	(0, 10, 'fits/USD/IG', '2026-03-16 09:00:00+00', '{"type":"fits","version":1,"date":"2026-03-16","time":"2026-03-16T09:00:00Z","name":"IG","currency":"USD","fits":[{"model":"gaussian","status":"ok","reason":"","fit_error":0.061900848638819304,"parameters":{"correlation":0.5570656118574681},"points":[{"maturity":"2030-12-20","attach_pct":0.0,"detach_pct":10.0,"unit":"pct","quote":-1.0,"model_quote":-1.7081123000943585,"correlation_pct":55.70656118799305},{"maturity":"2030-12-20","attach_pct":10.0,"detach_pct":25.0,"unit":"bp","quote":300.0,"model_quote":329.14859570766515,"correlation_pct":55.70656118799305}]}]}', '2026-03-16', '2026-03-16 00:00:00+00');
INSERT INTO hazardline_store.curve_history_live_20260317 VALUES
	(0, 0, 'rates/EUR', '2026-03-17 00:00:00+00', '{"type":"rates","version":1,"date":"2026-03-17","time":"2026-03-17T00:00:00Z","name":"EUR","currency":"EUR","curve_version":20535,"status":"ok","reason":"","quotes":[{"kind":"rate_vol_bp","tenor":"vol","value":80.0,"time":"2026-03-16T09:00:00Z","offset":1},{"kind":"deposit_pct","tenor":"3M","value":2.1,"time":"2026-03-16T09:00:00Z","offset":2},{"kind":"fra_pct","tenor":"3x6","value":2.2,"time":"2026-03-16T09:00:00Z","offset":3},{"kind":"future_price","tenor":"2026-12-16","value":97.7,"time":"2026-03-16T09:00:00Z","offset":4},{"kind":"swap_pct","tenor":"5Y","value":2.5,"time":"2026-03-16T09:00:00Z","offset":5}],"market_offset":5,"discounting":{"kinds":["deposit_pct","fra_pct","future_price","swap_pct"],"tenors":["3M","3x6","2026-12-16","5Y"],"values":[2.1,2.2,2.299999999999997,2.5],"maturities":["2026-06-19","2026-09-21","2027-03-16","2031-03-19"],"forwards":[0.021234737616438636,0.022241733342004535,0.023228506900532433,0.025260574994779267],"volatility_bp":80.0}}', '2026-03-17', '2026-03-17 00:00:00+00'),
	(0, 0, 'rates/GBP', '2026-03-17 00:00:00+00', '{"type":"rates","version":1,"date":"2026-03-17","time":"2026-03-17T00:00:00Z","name":"GBP","currency":"GBP","curve_version":20536,"status":"ok","reason":"","quotes":[{"kind":"zero_pct","tenor":"flat","value":4.2,"time":"2026-03-16T09:00:00Z","offset":6}],"market_offset":6,"discounting":{"kinds":["zero_pct"],"tenors":["flat"],"values":[4.2],"maturities":["2027-03-17"],"forwards":[0.042000000000000155],"volatility_bp":0.0}}', '2026-03-17', '2026-03-17 00:00:00+00'),
	(0, 0, 'rates/USD', '2026-03-17 00:00:00+00', '{"type":"rates","version":1,"date":"2026-03-17","time":"2026-03-17T00:00:00Z","name":"USD","currency":"USD","curve_version":20538,"status":"ok","reason":"","quotes":[{"kind":"ois_pct","tenor":"1Y","value":4.0,"time":"2026-03-16T09:00:00Z","offset":7},{"kind":"ois_pct","tenor":"5Y","value":3.8,"time":"2026-03-16T09:00:00Z","offset":8}],"market_offset":8,"discounting":{"kinds":["ois_pct","ois_pct"],"tenors":["1Y","5Y"],"values":[4.0,3.8],"maturities":["2027-03-19","2031-03-19"],"forwards":[0.039754758559832425,0.037268440889706364],"volatility_bp":0.0}}', '2026-03-17', '2026-03-17 00:00:00+00'),
	(0, 0, 'credit/USD/BOLT', '2026-03-17 00:00:00+00', '{"type":"credit","version":1,"date":"2026-03-17","time":"2026-03-17T00:00:00Z","name":"BOLT","currency":"USD","curve_version":20544,"status":"ok","reason":"","quotes":[{"kind":"upfront_pct","tenor":"5Y","value":-1.5,"time":"2026-03-16T09:00:00Z","offset":5,"maturity":"2030-12-20","coupon_bp":100.0}],"recovery_pct":40.0,"tick_offset":5,"market_offset":8,"negative_hazard":"allow","tenors":["5Y"],"hazards":[0.01093303031888286],"spreads_bp":[65.0120687511],"discounting":{"kinds":["ois_pct","ois_pct"],"tenors":["1Y","5Y"],"values":[4.0,3.8],"maturities":["2027-03-19","2031-03-19"],"forwards":[0.039754758559832425,0.037268440889706364],"volatility_bp":0.0},"conversion":null}', '2026-03-17', '2026-03-17 00:00:00+00'),
	(0, 0, 'credit/USD/CORE', '2026-03-17 00:00:00+00', '{"type":"credit","version":1,"date":"2026-03-17","time":"2026-03-17T00:00:00Z","name":"CORE","currency":"USD","curve_version":20545,"status":"ok","reason":"","quotes":[{"kind":"price","tenor":"5Y","value":98.2,"time":"2026-03-16T09:00:00Z","offset":6,"maturity":"2030-12-20","coupon_bp":100.0}],"recovery_pct":40.0,"tick_offset":6,"market_offset":8,"negative_hazard":"allow","tenors":["5Y"],"hazards":[0.024092798350577142],"spreads_bp":[143.2624496627],"discounting":{"kinds":["ois_pct","ois_pct"],"tenors":["1Y","5Y"],"values":[4.0,3.8],"maturities":["2027-03-19","2031-03-19"],"forwards":[0.039754758559832425,0.037268440889706364],"volatility_bp":0.0},"conversion":null}', '2026-03-17', '2026-03-17 00:00:00+00'),
	(0, 0, 'credit/USD/IG', '2026-03-17 00:00:00+00', '{"type":"credit","version":1,"date":"2026-03-17","time":"2026-03-17T00:00:00Z","name":"IG","currency":"USD","curve_version":20548,"status":"ok","reason":"","quotes":[{"kind":"quoted_spread_bp","tenor":"5Y","value":125.0,"time":"2026-03-16T09:00:00Z","offset":9,"maturity":"2030-12-20","coupon_bp":100.0}],"recovery_pct":40.0,"tick_offset":9,"market_offset":8,"negative_hazard":"allow","tenors":["5Y"],"hazards":[0.021021463487677805],"spreads_bp":[125.0],"discounting":{"kinds":["ois_pct","ois_pct"],"tenors":["1Y","5Y"],"values":[4.0,3.8],"maturities":["2027-03-19","2031-03-19"],"forwards":[0.039754758559832425,0.037268440889706364],"volatility_bp":0.0},"conversion":null}', '2026-03-17', '2026-03-17 00:00:00+00'),
	(0, 0, 'default/DUNE', '2026-03-17 10:00:00+00', '{"type":"default","version":1,"date":"2026-03-17","time":"2026-03-17T10:00:00Z","name":"DUNE","quotes":[{"kind":"default","tenor":"","value":25.0,"time":"2026-03-17T10:00:00Z","offset":10}],"defaulted_on":"2026-03-17","settled_on":"2026-03-17","final_price":25.0}', '2026-03-17', '2026-03-17 00:00:00+00'),
	(0, 0, 'fx/EUR', '2026-03-17 00:00:00+00', '{"type":"fx","version":1,"date":"2026-03-17","time":"2026-03-17T00:00:00Z","currency":"EUR","quotes":[{"kind":"fx","tenor":"","value":1.1,"time":"2026-03-16T09:00:00Z","offset":9}],"usd":1.1}', '2026-03-17', '2026-03-17 00:00:00+00'),
	(0, 0, 'model/BOLT', '2026-03-17 00:00:00+00', '{"type":"model","version":1,"date":"2026-03-17","time":"2026-03-17T00:00:00Z","name":"BOLT","quotes":[{"kind":"model_parameter","tenor":"","value":0.4,"time":"2026-03-16T09:00:00Z","offset":0,"parameter":"default_correlation"},{"kind":"model_parameter","tenor":"","value":0.4,"time":"2026-03-16T09:00:00Z","offset":1,"parameter":"kappa"},{"kind":"model_parameter","tenor":"","value":0.006,"time":"2026-03-16T09:00:00Z","offset":2,"parameter":"mu"},{"kind":"model_parameter","tenor":"","value":0.05,"time":"2026-03-16T09:00:00Z","offset":3,"parameter":"nu"},{"kind":"model_parameter","tenor":"","value":0.004,"time":"2026-03-16T09:00:00Z","offset":4,"parameter":"y0"}]}', '2026-03-17', '2026-03-17 00:00:00+00'),
	(0, 0, 'model/IG', '2026-03-17 00:00:00+00', '{"type":"model","version":1,"date":"2026-03-17","time":"2026-03-17T00:00:00Z","name":"IG","quotes":[{"kind":"tranche_spread_bp","tenor":"5Y","value":300.0,"time":"2026-03-16T09:00:00Z","offset":7,"maturity":"2030-12-20","currency":"USD","attach_pct":10.0,"detach_pct":25.0},{"kind":"tranche_upfront_pct","tenor":"5Y","value":-1.0,"time":"2026-03-16T09:00:00Z","offset":8,"maturity":"2030-12-20","coupon_bp":500.0,"currency":"USD","attach_pct":0.0,"detach_pct":10.0}]}', '2026-03-17', '2026-03-17 00:00:00+00'),
	(0, 1, 'credit/USD/ACME', '2026-03-17 09:00:00+00', '{"type":"credit","version":1,"date":"2026-03-17","time":"2026-03-17T09:00:00Z","name":"ACME","currency":"USD","curve_version":20550,"status":"ok","reason":"","quotes":[{"kind":"recovery_pct","tenor":"","value":35.0,"time":"2026-03-16T09:00:00Z","offset":6},{"kind":"par_spread_bp","tenor":"1Y","value":null,"time":"2026-03-17T09:00:00Z","offset":10,"maturity":"2026-12-20","withdrawn":true},{"kind":"par_spread_bp","tenor":"5Y","value":190.0,"time":"2026-03-17T09:00:00Z","offset":11,"maturity":"2030-12-20"}],"recovery_pct":35.0,"tick_offset":11,"market_offset":8,"negative_hazard":"allow","tenors":["5Y"],"hazards":[0.029495093383368573],"spreads_bp":[190.0],"discounting":{"kinds":["ois_pct","ois_pct"],"tenors":["1Y","5Y"],"values":[4.0,3.8],"maturities":["2027-03-19","2031-03-19"],"forwards":[0.039754758559832425,0.037268440889706364],"volatility_bp":0.0},"conversion":null}', '2026-03-17', '2026-03-17 00:00:00+00'),
	(0, 1, 'model/ACME', '2026-03-17 00:00:00+00', '{"type":"model","version":1,"date":"2026-03-17","time":"2026-03-17T00:00:00Z","name":"ACME","quotes":[{"kind":"bond_price","tenor":"2029-06-22","value":99.5,"time":"2026-03-16T09:00:00Z","offset":0,"maturity":"2029-06-22","coupon_bp":600.0,"currency":"USD"},{"kind":"model_parameter","tenor":"","value":0.4,"time":"2026-03-16T09:00:00Z","offset":1,"parameter":"kappa"},{"kind":"model_parameter","tenor":"","value":0.01,"time":"2026-03-16T09:00:00Z","offset":2,"parameter":"mu"},{"kind":"model_parameter","tenor":"","value":0.08,"time":"2026-03-16T09:00:00Z","offset":3,"parameter":"nu"},{"kind":"model_parameter","tenor":"","value":0.008,"time":"2026-03-16T09:00:00Z","offset":4,"parameter":"y0"},{"kind":"vol_pct","tenor":"","value":60.0,"time":"2026-03-16T09:00:00Z","offset":5}]}', '2026-03-17', '2026-03-17 00:00:00+00'),
	(0, 1, 'model/PAIR', '2026-03-17 00:00:00+00', '{"type":"model","version":1,"date":"2026-03-17","time":"2026-03-17T00:00:00Z","name":"PAIR","quotes":[{"kind":"correlation_pct","tenor":"","value":30.0,"time":"2026-03-16T09:00:00Z","offset":9}]}', '2026-03-17', '2026-03-17 00:00:00+00'),
	(0, 2, 'basis/USD/IG', '2026-03-17 09:00:00+00', '{"type":"basis","version":1,"date":"2026-03-17","time":"2026-03-17T09:00:00Z","name":"IG","currency":"USD","reason":"","names":3,"names_defaulted":0,"names_lacking":0,"factor":1.0,"points":[{"tenor":"5Y","maturity":"2030-12-20","coupon_bp":100.0,"spread_bp":125.0,"upfront_pct":1.0474311241884406,"intrinsic_spread_bp":134.73220632474394,"intrinsic_upfront_pct":1.4497907706677482,"average_spread_bp":135.38424201915078,"spread_multiplier":0.9275087734570915,"hazard_multiplier":0.9275064027209406}]}', '2026-03-17', '2026-03-17 00:00:00+00'),
	(0, 8, 'cva/USD/BOLT', '2026-03-17 09:00:00+00', '{"type":"cva","version":1,"date":"2026-03-17","time":"2026-03-17T09:00:00Z","name":"BOLT","currency":"USD","status":"ok","reason":"1 left out: see cva_left_out","trades":2,"booking_ids":15,"mtm":85745.62621456815,"cva":4360.6136334595985,"standard_error":2.734452470045223,"cva_independent":355.53430795472974,"independent_error":0.8982322329338452,"counterparty_cs01":55.66088478504844,"reference_cs01":15.705661992083217,"corr01":155.36353093525577,"oldest_quote_time":"2026-03-16T09:00:00Z","names":[{"name":"ACME","trades":1,"correlation":0.4,"mtm":85745.62621456815,"cs01":15.705661992083217,"reason":""}],"left_out":[{"reason":"only a cds is netted","trade_ids":["payer"]}],"profile":[{"date":"2026-03-20","expected_exposure":84999.5497243685,"exposure_at_default":2466787.1739534675,"peak_exposure":88817.4532323949,"default_probability":0.00008985648583303973,"cva":132.97360443792263},{"date":"2026-06-20","expected_exposure":85138.19247614538,"exposure_at_default":1248863.8962903665,"peak_exposure":115227.40555203841,"default_probability":0.0027516819134262294,"cva":2052.3010179730936},{"date":"2026-09-20","expected_exposure":63559.66605050549,"exposure_at_default":681725.2313803026,"peak_exposure":103694.67230022882,"default_probability":0.00274410947964121,"cva":1105.8324854173165},{"date":"2026-12-20","expected_exposure":41503.99753757249,"exposure_at_default":407392.87698063237,"peak_exposure":80704.54790425018,"default_probability":0.0027068532113121435,"cva":645.4366982055994},{"date":"2027-03-20","expected_exposure":20899.272027085517,"exposure_at_default":214279.2262438428,"peak_exposure":54329.39995255429,"default_probability":0.0026698602979126074,"cva":331.63341062885104},{"date":"2027-06-20","expected_exposure":6259.08610604272,"exposure_at_default":59065.46374160618,"peak_exposure":23713.08567599332,"default_probability":0.0027217615497941994,"cva":92.43641679681534}],"by_correlation":[{"correlation":-0.99,"cva":0.0,"standard_error":0.0},{"correlation":-0.6,"cva":0.0,"standard_error":0.0},{"correlation":-0.2,"cva":0.021664668962740347,"standard_error":0.012691232793178119},{"correlation":0.0,"cva":355.53430795472974,"standard_error":0.8982322329338452},{"correlation":0.2,"cva":1834.309998896572,"standard_error":1.7586941135396061},{"correlation":0.4,"cva":4360.6136334595985,"standard_error":2.734452470045223},{"correlation":0.6,"cva":8033.829225524596,"standard_error":3.420370485511857},{"correlation":0.8,"cva":12119.14874764673,"standard_error":2.8679764633281812},{"correlation":0.9,"cva":12185.976720921122,"standard_error":5.358389347436497},{"correlation":0.99,"cva":730.042511615566,"standard_error":8.797003750464745}]}', '2026-03-17', '2026-03-17 00:00:00+00'),
	(0, 4, 'correlation/USD/IG', '2026-03-17 09:00:00+00', '{"type":"correlation","version":1,"date":"2026-03-17","time":"2026-03-17T09:00:00Z","name":"IG","currency":"USD","status":"arbitrage","reason":"from 24% to 26%, the expected loss of tranchelets by 2030-12-20 rises with seniority, by up to 1.48% of notional; tenors are taken as on the run: the names file gives no series_start","points":[{"kind":"tranche_upfront_pct","tenor":"5Y","maturity":"2030-12-20","attach_pct":0.0,"detach_pct":10.0,"coupon_bp":500.0,"quote":-1.0,"correlation_pct":51.1769755160851,"reason":""},{"kind":"tranche_spread_bp","tenor":"5Y","maturity":"2030-12-20","attach_pct":10.0,"detach_pct":25.0,"coupon_bp":null,"quote":300.0,"correlation_pct":62.34883793250086,"reason":""}],"horizon":"2030-12-20","losses":[{"loss_pct":0.0,"probability":0.7971357219603943},{"loss_pct":1.0,"probability":-0.0},{"loss_pct":2.0,"probability":-1.1102230246251565e-16},{"loss_pct":3.0,"probability":2.498001805406602e-16},{"loss_pct":4.0,"probability":-4.440892098500626e-16},{"loss_pct":5.0,"probability":3.885780586188048e-16},{"loss_pct":6.0,"probability":-6.106226635438361e-16},{"loss_pct":7.0,"probability":1.304512053934559e-15},{"loss_pct":8.0,"probability":-8.881784197001252e-16},{"loss_pct":9.0,"probability":-4.163336342344337e-16},{"loss_pct":10.0,"probability":0.009055890185622695},{"loss_pct":11.0,"probability":0.001714881194592538},{"loss_pct":12.0,"probability":0.0017330962731122446},{"loss_pct":13.0,"probability":0.0017517141707841521},{"loss_pct":14.0,"probability":0.0017707574902792456},{"loss_pct":15.0,"probability":0.017944390241179414},{"loss_pct":16.0,"probability":0.05380135973264798},{"loss_pct":17.0,"probability":0.017805152006808156},{"loss_pct":18.0,"probability":0.00014524762581734352},{"loss_pct":19.0,"probability":0.0001572684922568346},{"loss_pct":20.0,"probability":0.00016967041852931908},{"loss_pct":21.0,"probability":0.00018247246289750108},{"loss_pct":22.0,"probability":0.00019569524700446816},{"loss_pct":23.0,"probability":0.00020936102229961173},{"loss_pct":24.0,"probability":0.0002234938178492657},{"loss_pct":25.0,"probability":-0.014752674101580612},{"loss_pct":26.0,"probability":-6.938893903907228e-16},{"loss_pct":27.0,"probability":3.469446951953614e-15},{"loss_pct":28.0,"probability":-1.304512053934559e-15},{"loss_pct":29.0,"probability":-2.1649348980190553e-15},{"loss_pct":30.0,"probability":0.04714925587254652},{"loss_pct":31.0,"probability":0.06360724588696029}]}', '2026-03-17', '2026-03-17 00:00:00+00'),
	(0, 10, 'fits/USD/IG', '2026-03-17 09:00:00+00', '{"type":"fits","version":1,"date":"2026-03-17","time":"2026-03-17T09:00:00Z","name":"IG","currency":"USD","fits":[{"model":"gaussian","status":"ok","reason":"","fit_error":0.05817254816988767,"parameters":{"correlation":0.569047683397479},"points":[{"maturity":"2030-12-20","attach_pct":0.0,"detach_pct":10.0,"unit":"pct","quote":-1.0,"model_quote":-1.6688439766404186,"correlation_pct":56.90476834197585},{"maturity":"2030-12-20","attach_pct":10.0,"detach_pct":25.0,"unit":"bp","quote":300.0,"model_quote":327.38185177081215,"correlation_pct":56.90476834197585}]}]}', '2026-03-17', '2026-03-17 00:00:00+00');
INSERT INTO hazardline_store.curve_history_replays VALUES
	(1, 0, 'rates/EUR', '2026-03-16 09:00:00+00', '{"type":"rates","version":1,"date":"2026-03-16","time":"2026-03-16T09:00:00Z","name":"EUR","currency":"EUR","curve_version":20533,"status":"ok","reason":"","quotes":[{"kind":"rate_vol_bp","tenor":"vol","value":80.0,"time":"2026-03-16T09:00:00Z","offset":0},{"kind":"deposit_pct","tenor":"3M","value":2.1,"time":"2026-03-16T09:00:00Z","offset":1},{"kind":"fra_pct","tenor":"3x6","value":2.2,"time":"2026-03-16T09:00:00Z","offset":2},{"kind":"future_price","tenor":"2026-12-16","value":97.7,"time":"2026-03-16T09:00:00Z","offset":3},{"kind":"swap_pct","tenor":"5Y","value":2.5,"time":"2026-03-16T09:00:00Z","offset":4}],"market_offset":4,"discounting":{"kinds":["deposit_pct","fra_pct","future_price","swap_pct"],"tenors":["3M","3x6","2026-12-16","5Y"],"values":[2.1,2.2,2.299999999999997,2.5],"maturities":["2026-06-18","2026-09-18","2027-03-16","2031-03-18"],"forwards":[0.021234737616438636,0.022243086195536638,0.023228352172848632,0.02526054582737479],"volatility_bp":80.0}}', '2026-03-16', '2026-03-16 00:00:00+00'),
	(1, 0, 'rates/GBP', '2026-03-16 09:00:00+00', '{"type":"rates","version":1,"date":"2026-03-16","time":"2026-03-16T09:00:00Z","name":"GBP","currency":"GBP","curve_version":20534,"status":"ok","reason":"","quotes":[{"kind":"zero_pct","tenor":"flat","value":4.2,"time":"2026-03-16T09:00:00Z","offset":5}],"market_offset":5,"discounting":{"kinds":["zero_pct"],"tenors":["flat"],"values":[4.2],"maturities":["2027-03-16"],"forwards":[0.042000000000000155],"volatility_bp":0.0}}', '2026-03-16', '2026-03-16 00:00:00+00'),
	(1, 0, 'rates/USD', '2026-03-16 09:00:00+00', '{"type":"rates","version":1,"date":"2026-03-16","time":"2026-03-16T09:00:00Z","name":"USD","currency":"USD","curve_version":20536,"status":"ok","reason":"","quotes":[{"kind":"ois_pct","tenor":"1Y","value":4.0,"time":"2026-03-16T09:00:00Z","offset":6},{"kind":"ois_pct","tenor":"5Y","value":3.8,"time":"2026-03-16T09:00:00Z","offset":7}],"market_offset":7,"discounting":{"kinds":["ois_pct","ois_pct"],"tenors":["1Y","5Y"],"values":[4.0,3.8],"maturities":["2027-03-18","2031-03-18"],"forwards":[0.039754758559832425,0.037268396680212854],"volatility_bp":0.0}}', '2026-03-16', '2026-03-16 00:00:00+00'),
	(1, 0, 'credit/USD/ACME', '2026-03-16 09:00:00+00', '{"type":"credit","version":1,"date":"2026-03-16","time":"2026-03-16T09:00:00Z","name":"ACME","currency":"USD","curve_version":20553,"status":"ok","reason":"","quotes":[{"kind":"recovery_pct","tenor":"","value":35.0,"time":"2026-03-16T09:00:00Z","offset":14},{"kind":"par_spread_bp","tenor":"1Y","value":110.0,"time":"2026-03-16T09:00:00Z","offset":15,"maturity":"2026-12-20"},{"kind":"par_spread_bp","tenor":"5Y","value":180.0,"time":"2026-03-16T09:00:00Z","offset":16,"maturity":"2030-12-20"}],"recovery_pct":35.0,"tick_offset":16,"market_offset":7,"negative_hazard":"allow","tenors":["1Y","5Y"],"hazards":[0.01707120184933103,0.030365930872943852],"spreads_bp":[110.0,180.0],"discounting":{"kinds":["ois_pct","ois_pct"],"tenors":["1Y","5Y"],"values":[4.0,3.8],"maturities":["2027-03-18","2031-03-18"],"forwards":[0.039754758559832425,0.037268396680212854],"volatility_bp":0.0},"conversion":null}', '2026-03-16', '2026-03-16 00:00:00+00'),
	(1, 0, 'credit/USD/BOLT', '2026-03-16 09:00:00+00', '{"type":"credit","version":1,"date":"2026-03-16","time":"2026-03-16T09:00:00Z","name":"BOLT","currency":"USD","curve_version":20559,"status":"ok","reason":"","quotes":[{"kind":"upfront_pct","tenor":"5Y","value":-1.5,"time":"2026-03-16T09:00:00Z","offset":22,"maturity":"2030-12-20","coupon_bp":100.0}],"recovery_pct":40.0,"tick_offset":22,"market_offset":7,"negative_hazard":"allow","tenors":["5Y"],"hazards":[0.010935952482362753],"spreads_bp":[65.029623131],"discounting":{"kinds":["ois_pct","ois_pct"],"tenors":["1Y","5Y"],"values":[4.0,3.8],"maturities":["2027-03-18","2031-03-18"],"forwards":[0.039754758559832425,0.037268396680212854],"volatility_bp":0.0},"conversion":null}', '2026-03-16', '2026-03-16 00:00:00+00'),
	(1, 0, 'credit/USD/CORE', '2026-03-16 09:00:00+00', '{"type":"credit","version":1,"date":"2026-03-16","time":"2026-03-16T09:00:00Z","name":"CORE","currency":"USD","curve_version":20560,"status":"ok","reason":"","quotes":[{"kind":"price","tenor":"5Y","value":98.2,"time":"2026-03-16T09:00:00Z","offset":23,"maturity":"2030-12-20","coupon_bp":100.0}],"recovery_pct":40.0,"tick_offset":23,"market_offset":7,"negative_hazard":"allow","tenors":["5Y"],"hazards":[0.02408909028422448],"spreads_bp":[143.2408067383],"discounting":{"kinds":["ois_pct","ois_pct"],"tenors":["1Y","5Y"],"values":[4.0,3.8],"maturities":["2027-03-18","2031-03-18"],"forwards":[0.039754758559832425,0.037268396680212854],"volatility_bp":0.0},"conversion":null}', '2026-03-16', '2026-03-16 00:00:00+00'),
	(1, 0, 'credit/USD/IG', '2026-03-16 09:00:00+00', '{"type":"credit","version":1,"date":"2026-03-16","time":"2026-03-16T09:00:00Z","name":"IG","currency":"USD","curve_version":20564,"status":"ok","reason":"","quotes":[{"kind":"quoted_spread_bp","tenor":"5Y","value":125.0,"time":"2026-03-16T09:00:00Z","offset":27,"maturity":"2030-12-20","coupon_bp":100.0}],"recovery_pct":40.0,"tick_offset":27,"market_offset":7,"negative_hazard":"allow","tenors":["5Y"],"hazards":[0.021021404414834154],"spreads_bp":[125.0],"discounting":{"kinds":["ois_pct","ois_pct"],"tenors":["1Y","5Y"],"values":[4.0,3.8],"maturities":["2027-03-18","2031-03-18"],"forwards":[0.039754758559832425,0.037268396680212854],"volatility_bp":0.0},"conversion":null}', '2026-03-16', '2026-03-16 00:00:00+00'),
	(1, 0, 'fx/EUR', '2026-03-16 09:00:00+00', '{"type":"fx","version":1,"date":"2026-03-16","time":"2026-03-16T09:00:00Z","currency":"EUR","quotes":[{"kind":"fx","tenor":"","value":1.1,"time":"2026-03-16T09:00:00Z","offset":24}],"usd":1.1}', '2026-03-16', '2026-03-16 00:00:00+00'),
	(1, 0, 'model/ACME', '2026-03-16 09:00:00+00', '{"type":"model","version":1,"date":"2026-03-16","time":"2026-03-16T09:00:00Z","name":"ACME","quotes":[{"kind":"bond_price","tenor":"2029-06-22","value":99.5,"time":"2026-03-16T09:00:00Z","offset":8,"maturity":"2029-06-22","coupon_bp":600.0,"currency":"USD"},{"kind":"model_parameter","tenor":"","value":0.4,"time":"2026-03-16T09:00:00Z","offset":9,"parameter":"kappa"},{"kind":"model_parameter","tenor":"","value":0.01,"time":"2026-03-16T09:00:00Z","offset":10,"parameter":"mu"},{"kind":"model_parameter","tenor":"","value":0.08,"time":"2026-03-16T09:00:00Z","offset":11,"parameter":"nu"},{"kind":"model_parameter","tenor":"","value":0.008,"time":"2026-03-16T09:00:00Z","offset":12,"parameter":"y0"},{"kind":"vol_pct","tenor":"","value":60.0,"time":"2026-03-16T09:00:00Z","offset":13}]}', '2026-03-16', '2026-03-16 00:00:00+00'),
	(1, 0, 'model/BOLT', '2026-03-16 09:00:00+00', '{"type":"model","version":1,"date":"2026-03-16","time":"2026-03-16T09:00:00Z","name":"BOLT","quotes":[{"kind":"model_parameter","tenor":"","value":0.4,"time":"2026-03-16T09:00:00Z","offset":17,"parameter":"default_correlation"},{"kind":"model_parameter","tenor":"","value":0.4,"time":"2026-03-16T09:00:00Z","offset":18,"parameter":"kappa"},{"kind":"model_parameter","tenor":"","value":0.006,"time":"2026-03-16T09:00:00Z","offset":19,"parameter":"mu"},{"kind":"model_parameter","tenor":"","value":0.05,"time":"2026-03-16T09:00:00Z","offset":20,"parameter":"nu"},{"kind":"model_parameter","tenor":"","value":0.004,"time":"2026-03-16T09:00:00Z","offset":21,"parameter":"y0"}]}', '2026-03-16', '2026-03-16 00:00:00+00'),
	(1, 0, 'model/IG', '2026-03-16 09:00:00+00', '{"type":"model","version":1,"date":"2026-03-16","time":"2026-03-16T09:00:00Z","name":"IG","quotes":[{"kind":"tranche_spread_bp","tenor":"5Y","value":300.0,"time":"2026-03-16T09:00:00Z","offset":25,"maturity":"2030-12-20","currency":"USD","attach_pct":10.0,"detach_pct":25.0},{"kind":"tranche_upfront_pct","tenor":"5Y","value":-1.0,"time":"2026-03-16T09:00:00Z","offset":26,"maturity":"2030-12-20","coupon_bp":500.0,"currency":"USD","attach_pct":0.0,"detach_pct":10.0}]}', '2026-03-16', '2026-03-16 00:00:00+00'),
	(1, 0, 'model/PAIR', '2026-03-16 09:00:00+00', '{"type":"model","version":1,"date":"2026-03-16","time":"2026-03-16T09:00:00Z","name":"PAIR","quotes":[{"kind":"correlation_pct","tenor":"","value":30.0,"time":"2026-03-16T09:00:00Z","offset":28}]}', '2026-03-16', '2026-03-16 00:00:00+00'),
	(1, 0, 'basis/USD/IG', '2026-03-16 09:00:00+00', '{"type":"basis","version":1,"date":"2026-03-16","time":"2026-03-16T09:00:00Z","name":"IG","currency":"USD","reason":"","names":3,"names_defaulted":0,"names_lacking":0,"factor":1.0,"points":[{"tenor":"5Y","maturity":"2030-12-20","coupon_bp":100.0,"spread_bp":125.0,"upfront_pct":1.0479507353946147,"intrinsic_spread_bp":132.37856503996022,"intrinsic_upfront_pct":1.353427660380597,"average_spread_bp":132.87780915188736,"spread_multiplier":0.9441513369069203,"hazard_multiplier":0.9440688305145687}]}', '2026-03-16', '2026-03-16 00:00:00+00'),
	(1, 0, 'correlation/USD/IG', '2026-03-16 09:00:00+00', '{"type":"correlation","version":1,"date":"2026-03-16","time":"2026-03-16T09:00:00Z","name":"IG","currency":"USD","status":"arbitrage","reason":"from 24% to 26%, the expected loss of tranchelets by 2030-12-20 rises with seniority, by up to 1.58% of notional; tenors are taken as on the run: the names file gives no series_start","points":[{"kind":"tranche_upfront_pct","tenor":"5Y","maturity":"2030-12-20","attach_pct":0.0,"detach_pct":10.0,"coupon_bp":500.0,"quote":-1.0,"correlation_pct":49.55581734464122,"reason":""},{"kind":"tranche_spread_bp","tenor":"5Y","maturity":"2030-12-20","attach_pct":10.0,"detach_pct":25.0,"coupon_bp":null,"quote":300.0,"correlation_pct":61.59820422288767,"reason":""}],"horizon":"2030-12-20","losses":[{"loss_pct":0.0,"probability":0.7958407769570526},{"loss_pct":1.0,"probability":-0.0},{"loss_pct":2.0,"probability":-8.326672684688674e-17},{"loss_pct":3.0,"probability":1.6653345369377348e-16},{"loss_pct":4.0,"probability":-4.440892098500626e-16},{"loss_pct":5.0,"probability":5.551115123125783e-16},{"loss_pct":6.0,"probability":-5.828670879282072e-16},{"loss_pct":7.0,"probability":9.43689570931383e-16},{"loss_pct":8.0,"probability":-8.881784197001252e-16},{"loss_pct":9.0,"probability":-5.551115123125783e-17},{"loss_pct":10.0,"probability":0.009663860660066581},{"loss_pct":11.0,"probability":0.0018349862014488405},{"loss_pct":12.0,"probability":0.0018557855163313375},{"loss_pct":13.0,"probability":0.0018770622322392683},{"loss_pct":14.0,"probability":0.0018988455909854374},{"loss_pct":15.0,"probability":0.019080522585717685},{"loss_pct":16.0,"probability":0.052572643194235366},{"loss_pct":17.0,"probability":0.01738671954408702},{"loss_pct":18.0,"probability":0.00015474662413374196},{"loss_pct":19.0,"probability":0.00016836526416513786},{"loss_pct":20.0,"probability":0.00018243927756193823},{"loss_pct":21.0,"probability":0.00019699240681554653},{"loss_pct":22.0,"probability":0.00021205044675454143},{"loss_pct":23.0,"probability":0.0002276413651591952},{"loss_pct":24.0,"probability":0.00024379551063240246},{"loss_pct":25.0,"probability":-0.01582296563258366},{"loss_pct":26.0,"probability":1.3877787807814457e-15},{"loss_pct":27.0,"probability":-3.469446951953614e-15},{"loss_pct":28.0,"probability":4.926614671774132e-15},{"loss_pct":29.0,"probability":-1.457167719820518e-15},{"loss_pct":30.0,"probability":0.04920591476892454},{"loss_pct":31.0,"probability":0.06321981748627145}]}', '2026-03-16', '2026-03-16 00:00:00+00'),
	(1, 0, 'cva/USD/BOLT', '2026-03-16 09:00:00+00', '{"type":"cva","version":1,"date":"2026-03-16","time":"2026-03-16T09:00:00Z","name":"BOLT","currency":"USD","status":"ok","reason":"1 left out: see cva_left_out","trades":2,"booking_ids":15,"mtm":29216.70206113185,"cva":4142.513567622387,"standard_error":2.962083460169243,"cva_independent":227.2472513719085,"independent_error":0.9061682609569585,"counterparty_cs01":51.12985754525744,"reference_cs01":17.19996081510159,"corr01":160.5932338785351,"oldest_quote_time":"2026-03-16T09:00:00Z","names":[{"name":"ACME","trades":1,"correlation":0.4,"mtm":29216.70206113185,"cs01":17.19996081510159,"reason":""}],"left_out":[{"reason":"only a cds is netted","trade_ids":["payer"]}],"profile":[{"date":"2026-03-20","expected_exposure":28647.0816896519,"exposure_at_default":2069897.0959224883,"peak_exposure":33163.45630558548,"default_probability":0.0001198388733497646,"cva":148.8021644766134},{"date":"2026-06-20","expected_exposure":38820.69589124373,"exposure_at_default":1075479.8746885539,"peak_exposure":63611.309394620184,"default_probability":0.0027523338341193253,"cva":1767.5178662262963},{"date":"2026-09-20","expected_exposure":37052.6211691301,"exposure_at_default":636715.8481134295,"peak_exposure":74197.82230870193,"default_probability":0.002744757584655644,"cva":1032.8706267954574},{"date":"2026-12-20","expected_exposure":34690.83805946504,"exposure_at_default":436364.76212255564,"peak_exposure":68762.58631938751,"default_probability":0.002707490533762291,"cva":691.3193983704316},{"date":"2027-03-20","expected_exposure":22956.00124431112,"exposure_at_default":253973.7253315056,"peak_exposure":56837.520282901416,"default_probability":0.002670486975589692,"cva":393.1191577255188},{"date":"2027-06-20","expected_exposure":6851.494617675924,"exposure_at_default":69570.4428527344,"peak_exposure":24850.823888284205,"default_probability":0.0027223984265345442,"cva":108.88435402806914}],"by_correlation":[{"correlation":-0.99,"cva":0.0,"standard_error":0.0},{"correlation":-0.6,"cva":0.0,"standard_error":0.0},{"correlation":-0.2,"cva":0.013428580739933357,"standard_error":0.00799317236791284},{"correlation":0.0,"cva":227.2472513719085,"standard_error":0.9061682609569585},{"correlation":0.2,"cva":1617.1495088534527,"standard_error":1.8436451815281725},{"correlation":0.4,"cva":4142.513567622387,"standard_error":2.962083460169243},{"correlation":0.6,"cva":8165.8413618736695,"standard_error":3.8799974686068497},{"correlation":0.8,"cva":13958.731864905058,"standard_error":3.7578248208723557},{"correlation":0.9,"cva":16908.971645239195,"standard_error":8.408827187471205},{"correlation":0.99,"cva":8883.639234188886,"standard_error":41.0031352637725}]}', '2026-03-16', '2026-03-16 00:00:00+00'),
	(1, 0, 'fits/USD/IG', '2026-03-16 09:00:00+00', '{"type":"fits","version":1,"date":"2026-03-16","time":"2026-03-16T09:00:00Z","name":"IG","currency":"USD","fits":[{"model":"gaussian","status":"ok","reason":"","fit_error":0.061900848638819304,"parameters":{"correlation":0.5570656118574681},"points":[{"maturity":"2030-12-20","attach_pct":0.0,"detach_pct":10.0,"unit":"pct","quote":-1.0,"model_quote":-1.7081123000943585,"correlation_pct":55.70656118799305},{"maturity":"2030-12-20","attach_pct":10.0,"detach_pct":25.0,"unit":"bp","quote":300.0,"model_quote":329.14859570766515,"correlation_pct":55.70656118799305}]}]}', '2026-03-16', '2026-03-16 00:00:00+00'),
	(1, 0, 'rates/EUR', '2026-03-17 00:00:00+00', '{"type":"rates","version":1,"date":"2026-03-17","time":"2026-03-17T00:00:00Z","name":"EUR","currency":"EUR","curve_version":20534,"status":"ok","reason":"","quotes":[{"kind":"rate_vol_bp","tenor":"vol","value":80.0,"time":"2026-03-16T09:00:00Z","offset":0},{"kind":"deposit_pct","tenor":"3M","value":2.1,"time":"2026-03-16T09:00:00Z","offset":1},{"kind":"fra_pct","tenor":"3x6","value":2.2,"time":"2026-03-16T09:00:00Z","offset":2},{"kind":"future_price","tenor":"2026-12-16","value":97.7,"time":"2026-03-16T09:00:00Z","offset":3},{"kind":"swap_pct","tenor":"5Y","value":2.5,"time":"2026-03-16T09:00:00Z","offset":4}],"market_offset":4,"discounting":{"kinds":["deposit_pct","fra_pct","future_price","swap_pct"],"tenors":["3M","3x6","2026-12-16","5Y"],"values":[2.1,2.2,2.299999999999997,2.5],"maturities":["2026-06-19","2026-09-21","2027-03-16","2031-03-19"],"forwards":[0.021234737616438636,0.022241733342004535,0.023228506900532433,0.025260574994779267],"volatility_bp":80.0}}', '2026-03-17', '2026-03-17 00:00:00+00'),
	(1, 0, 'rates/GBP', '2026-03-17 00:00:00+00', '{"type":"rates","version":1,"date":"2026-03-17","time":"2026-03-17T00:00:00Z","name":"GBP","currency":"GBP","curve_version":20535,"status":"ok","reason":"","quotes":[{"kind":"zero_pct","tenor":"flat","value":4.2,"time":"2026-03-16T09:00:00Z","offset":5}],"market_offset":5,"discounting":{"kinds":["zero_pct"],"tenors":["flat"],"values":[4.2],"maturities":["2027-03-17"],"forwards":[0.042000000000000155],"volatility_bp":0.0}}', '2026-03-17', '2026-03-17 00:00:00+00'),
	(1, 0, 'rates/USD', '2026-03-17 00:00:00+00', '{"type":"rates","version":1,"date":"2026-03-17","time":"2026-03-17T00:00:00Z","name":"USD","currency":"USD","curve_version":20537,"status":"ok","reason":"","quotes":[{"kind":"ois_pct","tenor":"1Y","value":4.0,"time":"2026-03-16T09:00:00Z","offset":6},{"kind":"ois_pct","tenor":"5Y","value":3.8,"time":"2026-03-16T09:00:00Z","offset":7}],"market_offset":7,"discounting":{"kinds":["ois_pct","ois_pct"],"tenors":["1Y","5Y"],"values":[4.0,3.8],"maturities":["2027-03-19","2031-03-19"],"forwards":[0.039754758559832425,0.037268440889706364],"volatility_bp":0.0}}', '2026-03-17', '2026-03-17 00:00:00+00'),
	(1, 0, 'credit/USD/ACME', '2026-03-17 09:00:00+00', '{"type":"credit","version":1,"date":"2026-03-17","time":"2026-03-17T09:00:00Z","name":"ACME","currency":"USD","curve_version":20568,"status":"ok","reason":"","quotes":[{"kind":"recovery_pct","tenor":"","value":35.0,"time":"2026-03-16T09:00:00Z","offset":14},{"kind":"par_spread_bp","tenor":"1Y","value":null,"time":"2026-03-17T09:00:00Z","offset":29,"maturity":"2026-12-20","withdrawn":true},{"kind":"par_spread_bp","tenor":"5Y","value":190.0,"time":"2026-03-17T09:00:00Z","offset":30,"maturity":"2030-12-20"}],"recovery_pct":35.0,"tick_offset":30,"market_offset":7,"negative_hazard":"allow","tenors":["5Y"],"hazards":[0.029495093383368573],"spreads_bp":[190.0],"discounting":{"kinds":["ois_pct","ois_pct"],"tenors":["1Y","5Y"],"values":[4.0,3.8],"maturities":["2027-03-19","2031-03-19"],"forwards":[0.039754758559832425,0.037268440889706364],"volatility_bp":0.0},"conversion":null}', '2026-03-17', '2026-03-17 00:00:00+00'),
	(1, 0, 'credit/USD/BOLT', '2026-03-17 00:00:00+00', '{"type":"credit","version":1,"date":"2026-03-17","time":"2026-03-17T00:00:00Z","name":"BOLT","currency":"USD","curve_version":20560,"status":"ok","reason":"","quotes":[{"kind":"upfront_pct","tenor":"5Y","value":-1.5,"time":"2026-03-16T09:00:00Z","offset":22,"maturity":"2030-12-20","coupon_bp":100.0}],"recovery_pct":40.0,"tick_offset":22,"market_offset":7,"negative_hazard":"allow","tenors":["5Y"],"hazards":[0.01093303031888286],"spreads_bp":[65.0120687511],"discounting":{"kinds":["ois_pct","ois_pct"],"tenors":["1Y","5Y"],"values":[4.0,3.8],"maturities":["2027-03-19","2031-03-19"],"forwards":[0.039754758559832425,0.037268440889706364],"volatility_bp":0.0},"conversion":null}', '2026-03-17', '2026-03-17 00:00:00+00'),
	(1, 0, 'credit/USD/CORE', '2026-03-17 00:00:00+00', '{"type":"credit","version":1,"date":"2026-03-17","time":"2026-03-17T00:00:00Z","name":"CORE","currency":"USD","curve_version":20561,"status":"ok","reason":"","quotes":[{"kind":"price","tenor":"5Y","value":98.2,"time":"2026-03-16T09:00:00Z","offset":23,"maturity":"2030-12-20","coupon_bp":100.0}],"recovery_pct":40.0,"tick_offset":23,"market_offset":7,"negative_hazard":"allow","tenors":["5Y"],"hazards":[0.024092798350577142],"spreads_bp":[143.2624496627],"discounting":{"kinds":["ois_pct","ois_pct"],"tenors":["1Y","5Y"],"values":[4.0,3.8],"maturities":["2027-03-19","2031-03-19"],"forwards":[0.039754758559832425,0.037268440889706364],"volatility_bp":0.0},"conversion":null}', '2026-03-17', '2026-03-17 00:00:00+00'),
	(1, 0, 'credit/USD/IG', '2026-03-17 00:00:00+00', '{"type":"credit","version":1,"date":"2026-03-17","time":"2026-03-17T00:00:00Z","name":"IG","currency":"USD","curve_version":20565,"status":"ok","reason":"","quotes":[{"kind":"quoted_spread_bp","tenor":"5Y","value":125.0,"time":"2026-03-16T09:00:00Z","offset":27,"maturity":"2030-12-20","coupon_bp":100.0}],"recovery_pct":40.0,"tick_offset":27,"market_offset":7,"negative_hazard":"allow","tenors":["5Y"],"hazards":[0.021021463487677805],"spreads_bp":[125.0],"discounting":{"kinds":["ois_pct","ois_pct"],"tenors":["1Y","5Y"],"values":[4.0,3.8],"maturities":["2027-03-19","2031-03-19"],"forwards":[0.039754758559832425,0.037268440889706364],"volatility_bp":0.0},"conversion":null}', '2026-03-17', '2026-03-17 00:00:00+00'),
	(1, 0, 'default/DUNE', '2026-03-17 10:00:00+00', '{"type":"default","version":1,"date":"2026-03-17","time":"2026-03-17T10:00:00Z","name":"DUNE","quotes":[{"kind":"default","tenor":"","value":25.0,"time":"2026-03-17T10:00:00Z","offset":31}],"defaulted_on":"2026-03-17","settled_on":"2026-03-17","final_price":25.0}', '2026-03-17', '2026-03-17 00:00:00+00'),
	(1, 0, 'fx/EUR', '2026-03-17 00:00:00+00', '{"type":"fx","version":1,"date":"2026-03-17","time":"2026-03-17T00:00:00Z","currency":"EUR","quotes":[{"kind":"fx","tenor":"","value":1.1,"time":"2026-03-16T09:00:00Z","offset":24}],"usd":1.1}', '2026-03-17', '2026-03-17 00:00:00+00'),
	(1, 0, 'model/ACME', '2026-03-17 00:00:00+00', '{"type":"model","version":1,"date":"2026-03-17","time":"2026-03-17T00:00:00Z","name":"ACME","quotes":[{"kind":"bond_price","tenor":"2029-06-22","value":99.5,"time":"2026-03-16T09:00:00Z","offset":8,"maturity":"2029-06-22","coupon_bp":600.0,"currency":"USD"},{"kind":"model_parameter","tenor":"","value":0.4,"time":"2026-03-16T09:00:00Z","offset":9,"parameter":"kappa"},{"kind":"model_parameter","tenor":"","value":0.01,"time":"2026-03-16T09:00:00Z","offset":10,"parameter":"mu"},{"kind":"model_parameter","tenor":"","value":0.08,"time":"2026-03-16T09:00:00Z","offset":11,"parameter":"nu"},{"kind":"model_parameter","tenor":"","value":0.008,"time":"2026-03-16T09:00:00Z","offset":12,"parameter":"y0"},{"kind":"vol_pct","tenor":"","value":60.0,"time":"2026-03-16T09:00:00Z","offset":13}]}', '2026-03-17', '2026-03-17 00:00:00+00'),
	(1, 0, 'model/BOLT', '2026-03-17 00:00:00+00', '{"type":"model","version":1,"date":"2026-03-17","time":"2026-03-17T00:00:00Z","name":"BOLT","quotes":[{"kind":"model_parameter","tenor":"","value":0.4,"time":"2026-03-16T09:00:00Z","offset":17,"parameter":"default_correlation"},{"kind":"model_parameter","tenor":"","value":0.4,"time":"2026-03-16T09:00:00Z","offset":18,"parameter":"kappa"},{"kind":"model_parameter","tenor":"","value":0.006,"time":"2026-03-16T09:00:00Z","offset":19,"parameter":"mu"},{"kind":"model_parameter","tenor":"","value":0.05,"time":"2026-03-16T09:00:00Z","offset":20,"parameter":"nu"},{"kind":"model_parameter","tenor":"","value":0.004,"time":"2026-03-16T09:00:00Z","offset":21,"parameter":"y0"}]}', '2026-03-17', '2026-03-17 00:00:00+00'),
	(1, 0, 'model/IG', '2026-03-17 00:00:00+00', '{"type":"model","version":1,"date":"2026-03-17","time":"2026-03-17T00:00:00Z","name":"IG","quotes":[{"kind":"tranche_spread_bp","tenor":"5Y","value":300.0,"time":"2026-03-16T09:00:00Z","offset":25,"maturity":"2030-12-20","currency":"USD","attach_pct":10.0,"detach_pct":25.0},{"kind":"tranche_upfront_pct","tenor":"5Y","value":-1.0,"time":"2026-03-16T09:00:00Z","offset":26,"maturity":"2030-12-20","coupon_bp":500.0,"currency":"USD","attach_pct":0.0,"detach_pct":10.0}]}', '2026-03-17', '2026-03-17 00:00:00+00'),
	(1, 0, 'model/PAIR', '2026-03-17 00:00:00+00', '{"type":"model","version":1,"date":"2026-03-17","time":"2026-03-17T00:00:00Z","name":"PAIR","quotes":[{"kind":"correlation_pct","tenor":"","value":30.0,"time":"2026-03-16T09:00:00Z","offset":28}]}', '2026-03-17', '2026-03-17 00:00:00+00'),
	(1, 0, 'basis/USD/IG', '2026-03-17 09:00:00+00', '{"type":"basis","version":1,"date":"2026-03-17","time":"2026-03-17T09:00:00Z","name":"IG","currency":"USD","reason":"","names":3,"names_defaulted":0,"names_lacking":0,"factor":1.0,"points":[{"tenor":"5Y","maturity":"2030-12-20","coupon_bp":100.0,"spread_bp":125.0,"upfront_pct":1.0474311241884406,"intrinsic_spread_bp":134.73220632474394,"intrinsic_upfront_pct":1.4497907706677482,"average_spread_bp":135.38424201915078,"spread_multiplier":0.9275087734570915,"hazard_multiplier":0.9275064027209406}]}', '2026-03-17', '2026-03-17 00:00:00+00'),
	(1, 0, 'correlation/USD/IG', '2026-03-17 09:00:00+00', '{"type":"correlation","version":1,"date":"2026-03-17","time":"2026-03-17T09:00:00Z","name":"IG","currency":"USD","status":"arbitrage","reason":"from 24% to 26%, the expected loss of tranchelets by 2030-12-20 rises with seniority, by up to 1.48% of notional; tenors are taken as on the run: the names file gives no series_start","points":[{"kind":"tranche_upfront_pct","tenor":"5Y","maturity":"2030-12-20","attach_pct":0.0,"detach_pct":10.0,"coupon_bp":500.0,"quote":-1.0,"correlation_pct":51.1769755160851,"reason":""},{"kind":"tranche_spread_bp","tenor":"5Y","maturity":"2030-12-20","attach_pct":10.0,"detach_pct":25.0,"coupon_bp":null,"quote":300.0,"correlation_pct":62.34883793250086,"reason":""}],"horizon":"2030-12-20","losses":[{"loss_pct":0.0,"probability":0.7971357219603943},{"loss_pct":1.0,"probability":-0.0},{"loss_pct":2.0,"probability":-1.1102230246251565e-16},{"loss_pct":3.0,"probability":2.498001805406602e-16},{"loss_pct":4.0,"probability":-4.440892098500626e-16},{"loss_pct":5.0,"probability":3.885780586188048e-16},{"loss_pct":6.0,"probability":-6.106226635438361e-16},{"loss_pct":7.0,"probability":1.304512053934559e-15},{"loss_pct":8.0,"probability":-8.881784197001252e-16},{"loss_pct":9.0,"probability":-4.163336342344337e-16},{"loss_pct":10.0,"probability":0.009055890185622695},{"loss_pct":11.0,"probability":0.001714881194592538},{"loss_pct":12.0,"probability":0.0017330962731122446},{"loss_pct":13.0,"probability":0.0017517141707841521},{"loss_pct":14.0,"probability":0.0017707574902792456},{"loss_pct":15.0,"probability":0.017944390241179414},{"loss_pct":16.0,"probability":0.05380135973264798},{"loss_pct":17.0,"probability":0.017805152006808156},{"loss_pct":18.0,"probability":0.00014524762581734352},{"loss_pct":19.0,"probability":0.0001572684922568346},{"loss_pct":20.0,"probability":0.00016967041852931908},{"loss_pct":21.0,"probability":0.00018247246289750108},{"loss_pct":22.0,"probability":0.00019569524700446816},{"loss_pct":23.0,"probability":0.00020936102229961173},{"loss_pct":24.0,"probability":0.0002234938178492657},{"loss_pct":25.0,"probability":-0.014752674101580612},{"loss_pct":26.0,"probability":-6.938893903907228e-16},{"loss_pct":27.0,"probability":3.469446951953614e-15},{"loss_pct":28.0,"probability":-1.304512053934559e-15},{"loss_pct":29.0,"probability":-2.1649348980190553e-15},{"loss_pct":30.0,"probability":0.04714925587254652},{"loss_pct":31.0,"probability":0.06360724588696029}]}', '2026-03-17', '2026-03-17 00:00:00+00'),
	(1, 0, 'cva/USD/BOLT', '2026-03-17 09:00:00+00', '{"type":"cva","version":1,"date":"2026-03-17","time":"2026-03-17T09:00:00Z","name":"BOLT","currency":"USD","status":"ok","reason":"1 left out: see cva_left_out","trades":2,"booking_ids":15,"mtm":85745.62621456815,"cva":4360.6136334595985,"standard_error":2.734452470045223,"cva_independent":355.53430795472974,"independent_error":0.8982322329338452,"counterparty_cs01":55.66088478504844,"reference_cs01":15.705661992083217,"corr01":155.36353093525577,"oldest_quote_time":"2026-03-16T09:00:00Z","names":[{"name":"ACME","trades":1,"correlation":0.4,"mtm":85745.62621456815,"cs01":15.705661992083217,"reason":""}],"left_out":[{"reason":"only a cds is netted","trade_ids":["payer"]}],"profile":[{"date":"2026-03-20","expected_exposure":84999.5497243685,"exposure_at_default":2466787.1739534675,"peak_exposure":88817.4532323949,"default_probability":0.00008985648583303973,"cva":132.97360443792263},{"date":"2026-06-20","expected_exposure":85138.19247614538,"exposure_at_default":1248863.8962903665,"peak_exposure":115227.40555203841,"default_probability":0.0027516819134262294,"cva":2052.3010179730936},{"date":"2026-09-20","expected_exposure":63559.66605050549,"exposure_at_default":681725.2313803026,"peak_exposure":103694.67230022882,"default_probability":0.00274410947964121,"cva":1105.8324854173165},{"date":"2026-12-20","expected_exposure":41503.99753757249,"exposure_at_default":407392.87698063237,"peak_exposure":80704.54790425018,"default_probability":0.0027068532113121435,"cva":645.4366982055994},{"date":"2027-03-20","expected_exposure":20899.272027085517,"exposure_at_default":214279.2262438428,"peak_exposure":54329.39995255429,"default_probability":0.0026698602979126074,"cva":331.63341062885104},{"date":"2027-06-20","expected_exposure":6259.08610604272,"exposure_at_default":59065.46374160618,"peak_exposure":23713.08567599332,"default_probability":0.0027217615497941994,"cva":92.43641679681534}],"by_correlation":[{"correlation":-0.99,"cva":0.0,"standard_error":0.0},{"correlation":-0.6,"cva":0.0,"standard_error":0.0},{"correlation":-0.2,"cva":0.021664668962740347,"standard_error":0.012691232793178119},{"correlation":0.0,"cva":355.53430795472974,"standard_error":0.8982322329338452},{"correlation":0.2,"cva":1834.309998896572,"standard_error":1.7586941135396061},{"correlation":0.4,"cva":4360.6136334595985,"standard_error":2.734452470045223},{"correlation":0.6,"cva":8033.829225524596,"standard_error":3.420370485511857},{"correlation":0.8,"cva":12119.14874764673,"standard_error":2.8679764633281812},{"correlation":0.9,"cva":12185.976720921122,"standard_error":5.358389347436497},{"correlation":0.99,"cva":730.042511615566,"standard_error":8.797003750464745}]}', '2026-03-17', '2026-03-17 00:00:00+00'),
	(1, 0, 'fits/USD/IG', '2026-03-17 09:00:00+00', '{"type":"fits","version":1,"date":"2026-03-17","time":"2026-03-17T09:00:00Z","name":"IG","currency":"USD","fits":[{"model":"gaussian","status":"ok","reason":"","fit_error":0.05817254816988767,"parameters":{"correlation":0.569047683397479},"points":[{"maturity":"2030-12-20","attach_pct":0.0,"detach_pct":10.0,"unit":"pct","quote":-1.0,"model_quote":-1.6688439766404186,"correlation_pct":56.90476834197585},{"maturity":"2030-12-20","attach_pct":10.0,"detach_pct":25.0,"unit":"bp","quote":300.0,"model_quote":327.38185177081215,"correlation_pct":56.90476834197585}]}]}', '2026-03-17', '2026-03-17 00:00:00+00');
INSERT INTO hazardline_store.curves VALUES
	(1, 0, 'default/DUNE', '2026-03-17 10:00:00+00', '{"type":"default","version":1,"date":"2026-03-17","time":"2026-03-17T10:00:00Z","name":"DUNE","quotes":[{"kind":"default","tenor":"","value":25.0,"time":"2026-03-17T10:00:00Z","offset":31}],"defaulted_on":"2026-03-17","settled_on":"2026-03-17","final_price":25.0}'),
	(1, 0, 'credit/USD/ACME', '2026-03-17 09:00:00+00', '{"type":"credit","version":1,"date":"2026-03-17","time":"2026-03-17T09:00:00Z","name":"ACME","currency":"USD","curve_version":20568,"status":"ok","reason":"","quotes":[{"kind":"recovery_pct","tenor":"","value":35.0,"time":"2026-03-16T09:00:00Z","offset":14},{"kind":"par_spread_bp","tenor":"1Y","value":null,"time":"2026-03-17T09:00:00Z","offset":29,"maturity":"2026-12-20","withdrawn":true},{"kind":"par_spread_bp","tenor":"5Y","value":190.0,"time":"2026-03-17T09:00:00Z","offset":30,"maturity":"2030-12-20"}],"recovery_pct":35.0,"tick_offset":30,"market_offset":7,"negative_hazard":"allow","tenors":["5Y"],"hazards":[0.029495093383368573],"spreads_bp":[190.0],"discounting":{"kinds":["ois_pct","ois_pct"],"tenors":["1Y","5Y"],"values":[4.0,3.8],"maturities":["2027-03-19","2031-03-19"],"forwards":[0.039754758559832425,0.037268440889706364],"volatility_bp":0.0},"conversion":null}'),
	(1, 0, 'rates/USD', '2026-03-17 00:00:00+00', '{"type":"rates","version":1,"date":"2026-03-17","time":"2026-03-17T00:00:00Z","name":"USD","currency":"USD","curve_version":20537,"status":"ok","reason":"","quotes":[{"kind":"ois_pct","tenor":"1Y","value":4.0,"time":"2026-03-16T09:00:00Z","offset":6},{"kind":"ois_pct","tenor":"5Y","value":3.8,"time":"2026-03-16T09:00:00Z","offset":7}],"market_offset":7,"discounting":{"kinds":["ois_pct","ois_pct"],"tenors":["1Y","5Y"],"values":[4.0,3.8],"maturities":["2027-03-19","2031-03-19"],"forwards":[0.039754758559832425,0.037268440889706364],"volatility_bp":0.0}}'),
	(1, 0, 'rates/EUR', '2026-03-17 00:00:00+00', '{"type":"rates","version":1,"date":"2026-03-17","time":"2026-03-17T00:00:00Z","name":"EUR","currency":"EUR","curve_version":20534,"status":"ok","reason":"","quotes":[{"kind":"rate_vol_bp","tenor":"vol","value":80.0,"time":"2026-03-16T09:00:00Z","offset":0},{"kind":"deposit_pct","tenor":"3M","value":2.1,"time":"2026-03-16T09:00:00Z","offset":1},{"kind":"fra_pct","tenor":"3x6","value":2.2,"time":"2026-03-16T09:00:00Z","offset":2},{"kind":"future_price","tenor":"2026-12-16","value":97.7,"time":"2026-03-16T09:00:00Z","offset":3},{"kind":"swap_pct","tenor":"5Y","value":2.5,"time":"2026-03-16T09:00:00Z","offset":4}],"market_offset":4,"discounting":{"kinds":["deposit_pct","fra_pct","future_price","swap_pct"],"tenors":["3M","3x6","2026-12-16","5Y"],"values":[2.1,2.2,2.299999999999997,2.5],"maturities":["2026-06-19","2026-09-21","2027-03-16","2031-03-19"],"forwards":[0.021234737616438636,0.022241733342004535,0.023228506900532433,0.025260574994779267],"volatility_bp":80.0}}'),
	(1, 0, 'rates/GBP', '2026-03-17 00:00:00+00', '{"type":"rates","version":1,"date":"2026-03-17","time":"2026-03-17T00:00:00Z","name":"GBP","currency":"GBP","curve_version":20535,"status":"ok","reason":"","quotes":[{"kind":"zero_pct","tenor":"flat","value":4.2,"time":"2026-03-16T09:00:00Z","offset":5}],"market_offset":5,"discounting":{"kinds":["zero_pct"],"tenors":["flat"],"values":[4.2],"maturities":["2027-03-17"],"forwards":[0.042000000000000155],"volatility_bp":0.0}}'),
	(1, 0, 'credit/USD/CORE', '2026-03-17 00:00:00+00', '{"type":"credit","version":1,"date":"2026-03-17","time":"2026-03-17T00:00:00Z","name":"CORE","currency":"USD","curve_version":20561,"status":"ok","reason":"","quotes":[{"kind":"price","tenor":"5Y","value":98.2,"time":"2026-03-16T09:00:00Z","offset":23,"maturity":"2030-12-20","coupon_bp":100.0}],"recovery_pct":40.0,"tick_offset":23,"market_offset":7,"negative_hazard":"allow","tenors":["5Y"],"hazards":[0.024092798350577142],"spreads_bp":[143.2624496627],"discounting":{"kinds":["ois_pct","ois_pct"],"tenors":["1Y","5Y"],"values":[4.0,3.8],"maturities":["2027-03-19","2031-03-19"],"forwards":[0.039754758559832425,0.037268440889706364],"volatility_bp":0.0},"conversion":null}'),
	(1, 0, 'model/ACME', '2026-03-17 00:00:00+00', '{"type":"model","version":1,"date":"2026-03-17","time":"2026-03-17T00:00:00Z","name":"ACME","quotes":[{"kind":"bond_price","tenor":"2029-06-22","value":99.5,"time":"2026-03-16T09:00:00Z","offset":8,"maturity":"2029-06-22","coupon_bp":600.0,"currency":"USD"},{"kind":"model_parameter","tenor":"","value":0.4,"time":"2026-03-16T09:00:00Z","offset":9,"parameter":"kappa"},{"kind":"model_parameter","tenor":"","value":0.01,"time":"2026-03-16T09:00:00Z","offset":10,"parameter":"mu"},{"kind":"model_parameter","tenor":"","value":0.08,"time":"2026-03-16T09:00:00Z","offset":11,"parameter":"nu"},{"kind":"model_parameter","tenor":"","value":0.008,"time":"2026-03-16T09:00:00Z","offset":12,"parameter":"y0"},{"kind":"vol_pct","tenor":"","value":60.0,"time":"2026-03-16T09:00:00Z","offset":13}]}'),
	(1, 0, 'credit/USD/IG', '2026-03-17 00:00:00+00', '{"type":"credit","version":1,"date":"2026-03-17","time":"2026-03-17T00:00:00Z","name":"IG","currency":"USD","curve_version":20565,"status":"ok","reason":"","quotes":[{"kind":"quoted_spread_bp","tenor":"5Y","value":125.0,"time":"2026-03-16T09:00:00Z","offset":27,"maturity":"2030-12-20","coupon_bp":100.0}],"recovery_pct":40.0,"tick_offset":27,"market_offset":7,"negative_hazard":"allow","tenors":["5Y"],"hazards":[0.021021463487677805],"spreads_bp":[125.0],"discounting":{"kinds":["ois_pct","ois_pct"],"tenors":["1Y","5Y"],"values":[4.0,3.8],"maturities":["2027-03-19","2031-03-19"],"forwards":[0.039754758559832425,0.037268440889706364],"volatility_bp":0.0},"conversion":null}'),
	(1, 0, 'fx/EUR', '2026-03-17 00:00:00+00', '{"type":"fx","version":1,"date":"2026-03-17","time":"2026-03-17T00:00:00Z","currency":"EUR","quotes":[{"kind":"fx","tenor":"","value":1.1,"time":"2026-03-16T09:00:00Z","offset":24}],"usd":1.1}'),
	(1, 0, 'credit/USD/BOLT', '2026-03-17 00:00:00+00', '{"type":"credit","version":1,"date":"2026-03-17","time":"2026-03-17T00:00:00Z","name":"BOLT","currency":"USD","curve_version":20560,"status":"ok","reason":"","quotes":[{"kind":"upfront_pct","tenor":"5Y","value":-1.5,"time":"2026-03-16T09:00:00Z","offset":22,"maturity":"2030-12-20","coupon_bp":100.0}],"recovery_pct":40.0,"tick_offset":22,"market_offset":7,"negative_hazard":"allow","tenors":["5Y"],"hazards":[0.01093303031888286],"spreads_bp":[65.0120687511],"discounting":{"kinds":["ois_pct","ois_pct"],"tenors":["1Y","5Y"],"values":[4.0,3.8],"maturities":["2027-03-19","2031-03-19"],"forwards":[0.039754758559832425,0.037268440889706364],"volatility_bp":0.0},"conversion":null}'),
	(1, 0, 'model/IG', '2026-03-17 00:00:00+00', '{"type":"model","version":1,"date":"2026-03-17","time":"2026-03-17T00:00:00Z","name":"IG","quotes":[{"kind":"tranche_spread_bp","tenor":"5Y","value":300.0,"time":"2026-03-16T09:00:00Z","offset":25,"maturity":"2030-12-20","currency":"USD","attach_pct":10.0,"detach_pct":25.0},{"kind":"tranche_upfront_pct","tenor":"5Y","value":-1.0,"time":"2026-03-16T09:00:00Z","offset":26,"maturity":"2030-12-20","coupon_bp":500.0,"currency":"USD","attach_pct":0.0,"detach_pct":10.0}]}'),
	(1, 0, 'model/PAIR', '2026-03-17 00:00:00+00', '{"type":"model","version":1,"date":"2026-03-17","time":"2026-03-17T00:00:00Z","name":"PAIR","quotes":[{"kind":"correlation_pct","tenor":"","value":30.0,"time":"2026-03-16T09:00:00Z","offset":28}]}'),
	(1, 0, 'basis/USD/IG', '2026-03-17 09:00:00+00', '{"type":"basis","version":1,"date":"2026-03-17","time":"2026-03-17T09:00:00Z","name":"IG","currency":"USD","reason":"","names":3,"names_defaulted":0,"names_lacking":0,"factor":1.0,"points":[{"tenor":"5Y","maturity":"2030-12-20","coupon_bp":100.0,"spread_bp":125.0,"upfront_pct":1.0474311241884406,"intrinsic_spread_bp":134.73220632474394,"intrinsic_upfront_pct":1.4497907706677482,"average_spread_bp":135.38424201915078,"spread_multiplier":0.9275087734570915,"hazard_multiplier":0.9275064027209406}]}'),
	(1, 0, 'model/BOLT', '2026-03-17 00:00:00+00', '{"type":"model","version":1,"date":"2026-03-17","time":"2026-03-17T00:00:00Z","name":"BOLT","quotes":[{"kind":"model_parameter","tenor":"","value":0.4,"time":"2026-03-16T09:00:00Z","offset":17,"parameter":"default_correlation"},{"kind":"model_parameter","tenor":"","value":0.4,"time":"2026-03-16T09:00:00Z","offset":18,"parameter":"kappa"},{"kind":"model_parameter","tenor":"","value":0.006,"time":"2026-03-16T09:00:00Z","offset":19,"parameter":"mu"},{"kind":"model_parameter","tenor":"","value":0.05,"time":"2026-03-16T09:00:00Z","offset":20,"parameter":"nu"},{"kind":"model_parameter","tenor":"","value":0.004,"time":"2026-03-16T09:00:00Z","offset":21,"parameter":"y0"}]}'),
	(1, 0, 'correlation/USD/IG', '2026-03-17 09:00:00+00', '{"type":"correlation","version":1,"date":"2026-03-17","time":"2026-03-17T09:00:00Z","name":"IG","currency":"USD","status":"arbitrage","reason":"from 24% to 26%, the expected loss of tranchelets by 2030-12-20 rises with seniority, by up to 1.48% of notional; tenors are taken as on the run: the names file gives no series_start","points":[{"kind":"tranche_upfront_pct","tenor":"5Y","maturity":"2030-12-20","attach_pct":0.0,"detach_pct":10.0,"coupon_bp":500.0,"quote":-1.0,"correlation_pct":51.1769755160851,"reason":""},{"kind":"tranche_spread_bp","tenor":"5Y","maturity":"2030-12-20","attach_pct":10.0,"detach_pct":25.0,"coupon_bp":null,"quote":300.0,"correlation_pct":62.34883793250086,"reason":""}],"horizon":"2030-12-20","losses":[{"loss_pct":0.0,"probability":0.7971357219603943},{"loss_pct":1.0,"probability":-0.0},{"loss_pct":2.0,"probability":-1.1102230246251565e-16},{"loss_pct":3.0,"probability":2.498001805406602e-16},{"loss_pct":4.0,"probability":-4.440892098500626e-16},{"loss_pct":5.0,"probability":3.885780586188048e-16},{"loss_pct":6.0,"probability":-6.106226635438361e-16},{"loss_pct":7.0,"probability":1.304512053934559e-15},{"loss_pct":8.0,"probability":-8.881784197001252e-16},{"loss_pct":9.0,"probability":-4.163336342344337e-16},{"loss_pct":10.0,"probability":0.009055890185622695},{"loss_pct":11.0,"probability":0.001714881194592538},{"loss_pct":12.0,"probability":0.0017330962731122446},{"loss_pct":13.0,"probability":0.0017517141707841521},{"loss_pct":14.0,"probability":0.0017707574902792456},{"loss_pct":15.0,"probability":0.017944390241179414},{"loss_pct":16.0,"probability":0.05380135973264798},{"loss_pct":17.0,"probability":0.017805152006808156},{"loss_pct":18.0,"probability":0.00014524762581734352},{"loss_pct":19.0,"probability":0.0001572684922568346},{"loss_pct":20.0,"probability":0.00016967041852931908},{"loss_pct":21.0,"probability":0.00018247246289750108},{"loss_pct":22.0,"probability":0.00019569524700446816},{"loss_pct":23.0,"probability":0.00020936102229961173},{"loss_pct":24.0,"probability":0.0002234938178492657},{"loss_pct":25.0,"probability":-0.014752674101580612},{"loss_pct":26.0,"probability":-6.938893903907228e-16},{"loss_pct":27.0,"probability":3.469446951953614e-15},{"loss_pct":28.0,"probability":-1.304512053934559e-15},{"loss_pct":29.0,"probability":-2.1649348980190553e-15},{"loss_pct":30.0,"probability":0.04714925587254652},{"loss_pct":31.0,"probability":0.06360724588696029}]}'),
	(1, 0, 'fits/USD/IG', '2026-03-17 09:00:00+00', '{"type":"fits","version":1,"date":"2026-03-17","time":"2026-03-17T09:00:00Z","name":"IG","currency":"USD","fits":[{"model":"gaussian","status":"ok","reason":"","fit_error":0.05817254816988767,"parameters":{"correlation":0.569047683397479},"points":[{"maturity":"2030-12-20","attach_pct":0.0,"detach_pct":10.0,"unit":"pct","quote":-1.0,"model_quote":-1.6688439766404186,"correlation_pct":56.90476834197585},{"maturity":"2030-12-20","attach_pct":10.0,"detach_pct":25.0,"unit":"bp","quote":300.0,"model_quote":327.38185177081215,"correlation_pct":56.90476834197585}]}]}'),
	(1, 0, 'cva/USD/BOLT', '2026-03-17 09:00:00+00', '{"type":"cva","version":1,"date":"2026-03-17","time":"2026-03-17T09:00:00Z","name":"BOLT","currency":"USD","status":"ok","reason":"1 left out: see cva_left_out","trades":2,"booking_ids":15,"mtm":85745.62621456815,"cva":4360.6136334595985,"standard_error":2.734452470045223,"cva_independent":355.53430795472974,"independent_error":0.8982322329338452,"counterparty_cs01":55.66088478504844,"reference_cs01":15.705661992083217,"corr01":155.36353093525577,"oldest_quote_time":"2026-03-16T09:00:00Z","names":[{"name":"ACME","trades":1,"correlation":0.4,"mtm":85745.62621456815,"cs01":15.705661992083217,"reason":""}],"left_out":[{"reason":"only a cds is netted","trade_ids":["payer"]}],"profile":[{"date":"2026-03-20","expected_exposure":84999.5497243685,"exposure_at_default":2466787.1739534675,"peak_exposure":88817.4532323949,"default_probability":0.00008985648583303973,"cva":132.97360443792263},{"date":"2026-06-20","expected_exposure":85138.19247614538,"exposure_at_default":1248863.8962903665,"peak_exposure":115227.40555203841,"default_probability":0.0027516819134262294,"cva":2052.3010179730936},{"date":"2026-09-20","expected_exposure":63559.66605050549,"exposure_at_default":681725.2313803026,"peak_exposure":103694.67230022882,"default_probability":0.00274410947964121,"cva":1105.8324854173165},{"date":"2026-12-20","expected_exposure":41503.99753757249,"exposure_at_default":407392.87698063237,"peak_exposure":80704.54790425018,"default_probability":0.0027068532113121435,"cva":645.4366982055994},{"date":"2027-03-20","expected_exposure":20899.272027085517,"exposure_at_default":214279.2262438428,"peak_exposure":54329.39995255429,"default_probability":0.0026698602979126074,"cva":331.63341062885104},{"date":"2027-06-20","expected_exposure":6259.08610604272,"exposure_at_default":59065.46374160618,"peak_exposure":23713.08567599332,"default_probability":0.0027217615497941994,"cva":92.43641679681534}],"by_correlation":[{"correlation":-0.99,"cva":0.0,"standard_error":0.0},{"correlation":-0.6,"cva":0.0,"standard_error":0.0},{"correlation":-0.2,"cva":0.021664668962740347,"standard_error":0.012691232793178119},{"correlation":0.0,"cva":355.53430795472974,"standard_error":0.8982322329338452},{"correlation":0.2,"cva":1834.309998896572,"standard_error":1.7586941135396061},{"correlation":0.4,"cva":4360.6136334595985,"standard_error":2.734452470045223},{"correlation":0.6,"cva":8033.829225524596,"standard_error":3.420370485511857},{"correlation":0.8,"cva":12119.14874764673,"standard_error":2.8679764633281812},{"correlation":0.9,"cva":12185.976720921122,"standard_error":5.358389347436497},{"correlation":0.99,"cva":730.042511615566,"standard_error":8.797003750464745}]}'),
	(0, 0, 'rates/EUR', '2026-03-17 00:00:00+00', '{"type":"rates","version":1,"date":"2026-03-17","time":"2026-03-17T00:00:00Z","name":"EUR","currency":"EUR","curve_version":20535,"status":"ok","reason":"","quotes":[{"kind":"rate_vol_bp","tenor":"vol","value":80.0,"time":"2026-03-16T09:00:00Z","offset":1},{"kind":"deposit_pct","tenor":"3M","value":2.1,"time":"2026-03-16T09:00:00Z","offset":2},{"kind":"fra_pct","tenor":"3x6","value":2.2,"time":"2026-03-16T09:00:00Z","offset":3},{"kind":"future_price","tenor":"2026-12-16","value":97.7,"time":"2026-03-16T09:00:00Z","offset":4},{"kind":"swap_pct","tenor":"5Y","value":2.5,"time":"2026-03-16T09:00:00Z","offset":5}],"market_offset":5,"discounting":{"kinds":["deposit_pct","fra_pct","future_price","swap_pct"],"tenors":["3M","3x6","2026-12-16","5Y"],"values":[2.1,2.2,2.299999999999997,2.5],"maturities":["2026-06-19","2026-09-21","2027-03-16","2031-03-19"],"forwards":[0.021234737616438636,0.022241733342004535,0.023228506900532433,0.025260574994779267],"volatility_bp":80.0}}'),
	(0, 0, 'rates/GBP', '2026-03-17 00:00:00+00', '{"type":"rates","version":1,"date":"2026-03-17","time":"2026-03-17T00:00:00Z","name":"GBP","currency":"GBP","curve_version":20536,"status":"ok","reason":"","quotes":[{"kind":"zero_pct","tenor":"flat","value":4.2,"time":"2026-03-16T09:00:00Z","offset":6}],"market_offset":6,"discounting":{"kinds":["zero_pct"],"tenors":["flat"],"values":[4.2],"maturities":["2027-03-17"],"forwards":[0.042000000000000155],"volatility_bp":0.0}}'),
	(0, 0, 'rates/USD', '2026-03-17 00:00:00+00', '{"type":"rates","version":1,"date":"2026-03-17","time":"2026-03-17T00:00:00Z","name":"USD","currency":"USD","curve_version":20538,"status":"ok","reason":"","quotes":[{"kind":"ois_pct","tenor":"1Y","value":4.0,"time":"2026-03-16T09:00:00Z","offset":7},{"kind":"ois_pct","tenor":"5Y","value":3.8,"time":"2026-03-16T09:00:00Z","offset":8}],"market_offset":8,"discounting":{"kinds":["ois_pct","ois_pct"],"tenors":["1Y","5Y"],"values":[4.0,3.8],"maturities":["2027-03-19","2031-03-19"],"forwards":[0.039754758559832425,0.037268440889706364],"volatility_bp":0.0}}'),
	(0, 0, 'credit/USD/BOLT', '2026-03-17 00:00:00+00', '{"type":"credit","version":1,"date":"2026-03-17","time":"2026-03-17T00:00:00Z","name":"BOLT","currency":"USD","curve_version":20544,"status":"ok","reason":"","quotes":[{"kind":"upfront_pct","tenor":"5Y","value":-1.5,"time":"2026-03-16T09:00:00Z","offset":5,"maturity":"2030-12-20","coupon_bp":100.0}],"recovery_pct":40.0,"tick_offset":5,"market_offset":8,"negative_hazard":"allow","tenors":["5Y"],"hazards":[0.01093303031888286],"spreads_bp":[65.0120687511],"discounting":{"kinds":["ois_pct","ois_pct"],"tenors":["1Y","5Y"],"values":[4.0,3.8],"maturities":["2027-03-19","2031-03-19"],"forwards":[0.039754758559832425,0.037268440889706364],"volatility_bp":0.0},"conversion":null}'),
	(0, 0, 'credit/USD/CORE', '2026-03-17 00:00:00+00', '{"type":"credit","version":1,"date":"2026-03-17","time":"2026-03-17T00:00:00Z","name":"CORE","currency":"USD","curve_version":20545,"status":"ok","reason":"","quotes":[{"kind":"price","tenor":"5Y","value":98.2,"time":"2026-03-16T09:00:00Z","offset":6,"maturity":"2030-12-20","coupon_bp":100.0}],"recovery_pct":40.0,"tick_offset":6,"market_offset":8,"negative_hazard":"allow","tenors":["5Y"],"hazards":[0.024092798350577142],"spreads_bp":[143.2624496627],"discounting":{"kinds":["ois_pct","ois_pct"],"tenors":["1Y","5Y"],"values":[4.0,3.8],"maturities":["2027-03-19","2031-03-19"],"forwards":[0.039754758559832425,0.037268440889706364],"volatility_bp":0.0},"conversion":null}'),
	(0, 0, 'credit/USD/IG', '2026-03-17 00:00:00+00', '{"type":"credit","version":1,"date":"2026-03-17","time":"2026-03-17T00:00:00Z","name":"IG","currency":"USD","curve_version":20548,"status":"ok","reason":"","quotes":[{"kind":"quoted_spread_bp","tenor":"5Y","value":125.0,"time":"2026-03-16T09:00:00Z","offset":9,"maturity":"2030-12-20","coupon_bp":100.0}],"recovery_pct":40.0,"tick_offset":9,"market_offset":8,"negative_hazard":"allow","tenors":["5Y"],"hazards":[0.021021463487677805],"spreads_bp":[125.0],"discounting":{"kinds":["ois_pct","ois_pct"],"tenors":["1Y","5Y"],"values":[4.0,3.8],"maturities":["2027-03-19","2031-03-19"],"forwards":[0.039754758559832425,0.037268440889706364],"volatility_bp":0.0},"conversion":null}'),
	(0, 0, 'fx/EUR', '2026-03-17 00:00:00+00', '{"type":"fx","version":1,"date":"2026-03-17","time":"2026-03-17T00:00:00Z","currency":"EUR","quotes":[{"kind":"fx","tenor":"","value":1.1,"time":"2026-03-16T09:00:00Z","offset":9}],"usd":1.1}'),
	(0, 0, 'model/BOLT', '2026-03-17 00:00:00+00', '{"type":"model","version":1,"date":"2026-03-17","time":"2026-03-17T00:00:00Z","name":"BOLT","quotes":[{"kind":"model_parameter","tenor":"","value":0.4,"time":"2026-03-16T09:00:00Z","offset":0,"parameter":"default_correlation"},{"kind":"model_parameter","tenor":"","value":0.4,"time":"2026-03-16T09:00:00Z","offset":1,"parameter":"kappa"},{"kind":"model_parameter","tenor":"","value":0.006,"time":"2026-03-16T09:00:00Z","offset":2,"parameter":"mu"},{"kind":"model_parameter","tenor":"","value":0.05,"time":"2026-03-16T09:00:00Z","offset":3,"parameter":"nu"},{"kind":"model_parameter","tenor":"","value":0.004,"time":"2026-03-16T09:00:00Z","offset":4,"parameter":"y0"}]}'),
	(0, 0, 'model/IG', '2026-03-17 00:00:00+00', '{"type":"model","version":1,"date":"2026-03-17","time":"2026-03-17T00:00:00Z","name":"IG","quotes":[{"kind":"tranche_spread_bp","tenor":"5Y","value":300.0,"time":"2026-03-16T09:00:00Z","offset":7,"maturity":"2030-12-20","currency":"USD","attach_pct":10.0,"detach_pct":25.0},{"kind":"tranche_upfront_pct","tenor":"5Y","value":-1.0,"time":"2026-03-16T09:00:00Z","offset":8,"maturity":"2030-12-20","coupon_bp":500.0,"currency":"USD","attach_pct":0.0,"detach_pct":10.0}]}'),
	(0, 1, 'rates/EUR', '2026-03-17 00:00:00+00', '{"type":"rates","version":1,"date":"2026-03-17","time":"2026-03-17T00:00:00Z","name":"EUR","currency":"EUR","curve_version":20535,"status":"ok","reason":"","quotes":[{"kind":"rate_vol_bp","tenor":"vol","value":80.0,"time":"2026-03-16T09:00:00Z","offset":1},{"kind":"deposit_pct","tenor":"3M","value":2.1,"time":"2026-03-16T09:00:00Z","offset":2},{"kind":"fra_pct","tenor":"3x6","value":2.2,"time":"2026-03-16T09:00:00Z","offset":3},{"kind":"future_price","tenor":"2026-12-16","value":97.7,"time":"2026-03-16T09:00:00Z","offset":4},{"kind":"swap_pct","tenor":"5Y","value":2.5,"time":"2026-03-16T09:00:00Z","offset":5}],"market_offset":5,"discounting":{"kinds":["deposit_pct","fra_pct","future_price","swap_pct"],"tenors":["3M","3x6","2026-12-16","5Y"],"values":[2.1,2.2,2.299999999999997,2.5],"maturities":["2026-06-19","2026-09-21","2027-03-16","2031-03-19"],"forwards":[0.021234737616438636,0.022241733342004535,0.023228506900532433,0.025260574994779267],"volatility_bp":80.0}}'),
	(0, 1, 'rates/GBP', '2026-03-17 00:00:00+00', '{"type":"rates","version":1,"date":"2026-03-17","time":"2026-03-17T00:00:00Z","name":"GBP","currency":"GBP","curve_version":20536,"status":"ok","reason":"","quotes":[{"kind":"zero_pct","tenor":"flat","value":4.2,"time":"2026-03-16T09:00:00Z","offset":6}],"market_offset":6,"discounting":{"kinds":["zero_pct"],"tenors":["flat"],"values":[4.2],"maturities":["2027-03-17"],"forwards":[0.042000000000000155],"volatility_bp":0.0}}'),
	(0, 1, 'rates/USD', '2026-03-17 00:00:00+00', '{"type":"rates","version":1,"date":"2026-03-17","time":"2026-03-17T00:00:00Z","name":"USD","currency":"USD","curve_version":20538,"status":"ok","reason":"","quotes":[{"kind":"ois_pct","tenor":"1Y","value":4.0,"time":"2026-03-16T09:00:00Z","offset":7},{"kind":"ois_pct","tenor":"5Y","value":3.8,"time":"2026-03-16T09:00:00Z","offset":8}],"market_offset":8,"discounting":{"kinds":["ois_pct","ois_pct"],"tenors":["1Y","5Y"],"values":[4.0,3.8],"maturities":["2027-03-19","2031-03-19"],"forwards":[0.039754758559832425,0.037268440889706364],"volatility_bp":0.0}}'),
	(0, 1, 'credit/USD/ACME', '2026-03-17 09:00:00+00', '{"type":"credit","version":1,"date":"2026-03-17","time":"2026-03-17T09:00:00Z","name":"ACME","currency":"USD","curve_version":20550,"status":"ok","reason":"","quotes":[{"kind":"recovery_pct","tenor":"","value":35.0,"time":"2026-03-16T09:00:00Z","offset":6},{"kind":"par_spread_bp","tenor":"1Y","value":null,"time":"2026-03-17T09:00:00Z","offset":10,"maturity":"2026-12-20","withdrawn":true},{"kind":"par_spread_bp","tenor":"5Y","value":190.0,"time":"2026-03-17T09:00:00Z","offset":11,"maturity":"2030-12-20"}],"recovery_pct":35.0,"tick_offset":11,"market_offset":8,"negative_hazard":"allow","tenors":["5Y"],"hazards":[0.029495093383368573],"spreads_bp":[190.0],"discounting":{"kinds":["ois_pct","ois_pct"],"tenors":["1Y","5Y"],"values":[4.0,3.8],"maturities":["2027-03-19","2031-03-19"],"forwards":[0.039754758559832425,0.037268440889706364],"volatility_bp":0.0},"conversion":null}'),
	(0, 1, 'fx/EUR', '2026-03-17 00:00:00+00', '{"type":"fx","version":1,"date":"2026-03-17","time":"2026-03-17T00:00:00Z","currency":"EUR","quotes":[{"kind":"fx","tenor":"","value":1.1,"time":"2026-03-16T09:00:00Z","offset":9}],"usd":1.1}'),
	(0, 1, 'model/ACME', '2026-03-17 00:00:00+00', '{"type":"model","version":1,"date":"2026-03-17","time":"2026-03-17T00:00:00Z","name":"ACME","quotes":[{"kind":"bond_price","tenor":"2029-06-22","value":99.5,"time":"2026-03-16T09:00:00Z","offset":0,"maturity":"2029-06-22","coupon_bp":600.0,"currency":"USD"},{"kind":"model_parameter","tenor":"","value":0.4,"time":"2026-03-16T09:00:00Z","offset":1,"parameter":"kappa"},{"kind":"model_parameter","tenor":"","value":0.01,"time":"2026-03-16T09:00:00Z","offset":2,"parameter":"mu"},{"kind":"model_parameter","tenor":"","value":0.08,"time":"2026-03-16T09:00:00Z","offset":3,"parameter":"nu"},{"kind":"model_parameter","tenor":"","value":0.008,"time":"2026-03-16T09:00:00Z","offset":4,"parameter":"y0"},{"kind":"vol_pct","tenor":"","value":60.0,"time":"2026-03-16T09:00:00Z","offset":5}]}'),
	(0, 1, 'model/PAIR', '2026-03-17 00:00:00+00', '{"type":"model","version":1,"date":"2026-03-17","time":"2026-03-17T00:00:00Z","name":"PAIR","quotes":[{"kind":"correlation_pct","tenor":"","value":30.0,"time":"2026-03-16T09:00:00Z","offset":9}]}'),
	(0, 0, 'default/DUNE', '2026-03-17 10:00:00+00', '{"type":"default","version":1,"date":"2026-03-17","time":"2026-03-17T10:00:00Z","name":"DUNE","quotes":[{"kind":"default","tenor":"","value":25.0,"time":"2026-03-17T10:00:00Z","offset":10}],"defaulted_on":"2026-03-17","settled_on":"2026-03-17","final_price":25.0}'),
	(0, 1, 'default/DUNE', '2026-03-17 10:00:00+00', '{"type":"default","version":1,"date":"2026-03-17","time":"2026-03-17T10:00:00Z","name":"DUNE","quotes":[{"kind":"default","tenor":"","value":25.0,"time":"2026-03-17T10:00:00Z","offset":10}],"defaulted_on":"2026-03-17","settled_on":"2026-03-17","final_price":25.0}'),
	(0, 2, 'basis/USD/IG', '2026-03-17 09:00:00+00', '{"type":"basis","version":1,"date":"2026-03-17","time":"2026-03-17T09:00:00Z","name":"IG","currency":"USD","reason":"","names":3,"names_defaulted":0,"names_lacking":0,"factor":1.0,"points":[{"tenor":"5Y","maturity":"2030-12-20","coupon_bp":100.0,"spread_bp":125.0,"upfront_pct":1.0474311241884406,"intrinsic_spread_bp":134.73220632474394,"intrinsic_upfront_pct":1.4497907706677482,"average_spread_bp":135.38424201915078,"spread_multiplier":0.9275087734570915,"hazard_multiplier":0.9275064027209406}]}'),
	(0, 10, 'fits/USD/IG', '2026-03-17 09:00:00+00', '{"type":"fits","version":1,"date":"2026-03-17","time":"2026-03-17T09:00:00Z","name":"IG","currency":"USD","fits":[{"model":"gaussian","status":"ok","reason":"","fit_error":0.05817254816988767,"parameters":{"correlation":0.569047683397479},"points":[{"maturity":"2030-12-20","attach_pct":0.0,"detach_pct":10.0,"unit":"pct","quote":-1.0,"model_quote":-1.6688439766404186,"correlation_pct":56.90476834197585},{"maturity":"2030-12-20","attach_pct":10.0,"detach_pct":25.0,"unit":"bp","quote":300.0,"model_quote":327.38185177081215,"correlation_pct":56.90476834197585}]}]}'),
	(0, 8, 'cva/USD/BOLT', '2026-03-17 09:00:00+00', '{"type":"cva","version":1,"date":"2026-03-17","time":"2026-03-17T09:00:00Z","name":"BOLT","currency":"USD","status":"ok","reason":"1 left out: see cva_left_out","trades":2,"booking_ids":15,"mtm":85745.62621456815,"cva":4360.6136334595985,"standard_error":2.734452470045223,"cva_independent":355.53430795472974,"independent_error":0.8982322329338452,"counterparty_cs01":55.66088478504844,"reference_cs01":15.705661992083217,"corr01":155.36353093525577,"oldest_quote_time":"2026-03-16T09:00:00Z","names":[{"name":"ACME","trades":1,"correlation":0.4,"mtm":85745.62621456815,"cs01":15.705661992083217,"reason":""}],"left_out":[{"reason":"only a cds is netted","trade_ids":["payer"]}],"profile":[{"date":"2026-03-20","expected_exposure":84999.5497243685,"exposure_at_default":2466787.1739534675,"peak_exposure":88817.4532323949,"default_probability":0.00008985648583303973,"cva":132.97360443792263},{"date":"2026-06-20","expected_exposure":85138.19247614538,"exposure_at_default":1248863.8962903665,"peak_exposure":115227.40555203841,"default_probability":0.0027516819134262294,"cva":2052.3010179730936},{"date":"2026-09-20","expected_exposure":63559.66605050549,"exposure_at_default":681725.2313803026,"peak_exposure":103694.67230022882,"default_probability":0.00274410947964121,"cva":1105.8324854173165},{"date":"2026-12-20","expected_exposure":41503.99753757249,"exposure_at_default":407392.87698063237,"peak_exposure":80704.54790425018,"default_probability":0.0027068532113121435,"cva":645.4366982055994},{"date":"2027-03-20","expected_exposure":20899.272027085517,"exposure_at_default":214279.2262438428,"peak_exposure":54329.39995255429,"default_probability":0.0026698602979126074,"cva":331.63341062885104},{"date":"2027-06-20","expected_exposure":6259.08610604272,"exposure_at_default":59065.46374160618,"peak_exposure":23713.08567599332,"default_probability":0.0027217615497941994,"cva":92.43641679681534}],"by_correlation":[{"correlation":-0.99,"cva":0.0,"standard_error":0.0},{"correlation":-0.6,"cva":0.0,"standard_error":0.0},{"correlation":-0.2,"cva":0.021664668962740347,"standard_error":0.012691232793178119},{"correlation":0.0,"cva":355.53430795472974,"standard_error":0.8982322329338452},{"correlation":0.2,"cva":1834.309998896572,"standard_error":1.7586941135396061},{"correlation":0.4,"cva":4360.6136334595985,"standard_error":2.734452470045223},{"correlation":0.6,"cva":8033.829225524596,"standard_error":3.420370485511857},{"correlation":0.8,"cva":12119.14874764673,"standard_error":2.8679764633281812},{"correlation":0.9,"cva":12185.976720921122,"standard_error":5.358389347436497},{"correlation":0.99,"cva":730.042511615566,"standard_error":8.797003750464745}]}'),
	(0, 4, 'correlation/USD/IG', '2026-03-17 09:00:00+00', '{"type":"correlation","version":1,"date":"2026-03-17","time":"2026-03-17T09:00:00Z","name":"IG","currency":"USD","status":"arbitrage","reason":"from 24% to 26%, the expected loss of tranchelets by 2030-12-20 rises with seniority, by up to 1.48% of notional; tenors are taken as on the run: the names file gives no series_start","points":[{"kind":"tranche_upfront_pct","tenor":"5Y","maturity":"2030-12-20","attach_pct":0.0,"detach_pct":10.0,"coupon_bp":500.0,"quote":-1.0,"correlation_pct":51.1769755160851,"reason":""},{"kind":"tranche_spread_bp","tenor":"5Y","maturity":"2030-12-20","attach_pct":10.0,"detach_pct":25.0,"coupon_bp":null,"quote":300.0,"correlation_pct":62.34883793250086,"reason":""}],"horizon":"2030-12-20","losses":[{"loss_pct":0.0,"probability":0.7971357219603943},{"loss_pct":1.0,"probability":-0.0},{"loss_pct":2.0,"probability":-1.1102230246251565e-16},{"loss_pct":3.0,"probability":2.498001805406602e-16},{"loss_pct":4.0,"probability":-4.440892098500626e-16},{"loss_pct":5.0,"probability":3.885780586188048e-16},{"loss_pct":6.0,"probability":-6.106226635438361e-16},{"loss_pct":7.0,"probability":1.304512053934559e-15},{"loss_pct":8.0,"probability":-8.881784197001252e-16},{"loss_pct":9.0,"probability":-4.163336342344337e-16},{"loss_pct":10.0,"probability":0.009055890185622695},{"loss_pct":11.0,"probability":0.001714881194592538},{"loss_pct":12.0,"probability":0.0017330962731122446},{"loss_pct":13.0,"probability":0.0017517141707841521},{"loss_pct":14.0,"probability":0.0017707574902792456},{"loss_pct":15.0,"probability":0.017944390241179414},{"loss_pct":16.0,"probability":0.05380135973264798},{"loss_pct":17.0,"probability":0.017805152006808156},{"loss_pct":18.0,"probability":0.00014524762581734352},{"loss_pct":19.0,"probability":0.0001572684922568346},{"loss_pct":20.0,"probability":0.00016967041852931908},{"loss_pct":21.0,"probability":0.00018247246289750108},{"loss_pct":22.0,"probability":0.00019569524700446816},{"loss_pct":23.0,"probability":0.00020936102229961173},{"loss_pct":24.0,"probability":0.0002234938178492657},{"loss_pct":25.0,"probability":-0.014752674101580612},{"loss_pct":26.0,"probability":-6.938893903907228e-16},{"loss_pct":27.0,"probability":3.469446951953614e-15},{"loss_pct":28.0,"probability":-1.304512053934559e-15},{"loss_pct":29.0,"probability":-2.1649348980190553e-15},{"loss_pct":30.0,"probability":0.04714925587254652},{"loss_pct":31.0,"probability":0.06360724588696029}]}');
INSERT INTO hazardline_store.exposure_closes VALUES
	(1, 0, '2026-03-16 23:59:59.999999+00', 10, 0, '2026-03-16 09:00:00+00', -10000000, 10089999.999999998, 0, -3021.6195877599002, 1.4790070805277642, -2892.066466176213, -173.3521135149907, 1666.6666666687036, -6589999.999999999, -10089999.999999998, 0, 0, 1, 0, 0, 0, 1, 'ACME', 'USD', 'flow', 'bond', 'main', '1Y,5Y', '{-265.9962524641826,-2755.623335295718}', '{3525148.823292288,6654833.048531359}', '2026-03-16'),
	(1, 0, '2026-03-16 23:59:59.999999+00', 6, 0, '2026-03-16 09:00:00+00', 10000000, 29216.70206113185, 0, 1223.1900073244797, -0.23618494785409894, -3.7245908185049954, -7.819784163395525, -323.9358805183874, 6447172.186827757, 9947172.186827756, 0, 0, 1, 0, 0, 0, 1, 'ACME', 'USD', 'flow', 'cds', 'main', '1Y,5Y', '{643.5755794623129,579.6144278621667}', '{-8529066.389560184,-1399769.4098960755}', '2026-03-16'),
	(1, 0, '2026-03-16 23:59:59.999999+00', 9, 0, '2026-03-16 09:00:00+00', 7580209.023162427, 199082.77252890743, 0, 3628.417813569985, 18.91275124115885, -53.970245228951335, -223.0165885703378, -536.9337778302411, -199082.77252890743, -199082.77252890743, 1184.5386313025015, 0, 1, 0, 0, 0, 1, 'ACME', 'USD', 'flow', 'swaption', 'swaptions', '1Y,5Y', '{-341.31587799310637,3969.7336915630917}', '{4523331.642953831,-9586910.745785013}', '2026-03-16'),
	(1, 0, '2026-03-16 23:59:59.999999+00', 7, 0, NULL, -10000000, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, 1, 1, 0, 0, 0, 'DUNE', 'USD', 'flow', 'cds', 'main', NULL, NULL, NULL, '2026-03-16'),
	(1, 0, '2026-03-16 23:59:59.999999+00', 8, 0, '2026-03-16 09:00:00+00', 0, 90520.30128388983, -99967.33019372201, 0, -3.803948538990006, -29.127509400468146, -101.44653528450232, -328.00842572067165, 0, 0, 0, 0, 1, 0, 0, 0, 1, 'IG', 'USD', 'flow', 'index', 'indices', NULL, NULL, NULL, '2026-03-16'),
	(1, 0, '2026-03-16 23:59:59.999999+00', 11, 0, '2026-03-16 09:00:00+00', 0, 866863.9480120677, 0, 0, -9.797434639031987, -175.7264327139528, 7245.3507003789055, -674.3151086426036, 0, 0, 0, -6062.800379201159, 1, 0, 0, 0, 1, 'IG', 'USD', 'flow', 'tranche', 'correlation', NULL, NULL, NULL, '2026-03-16'),
	(1, 0, '2026-03-16 23:59:59.999999+00', 12, 0, '2026-03-16 09:00:00+00', 0, 989581.4668143218, 0, 0, -13.99929780186021, -207.48185928807294, 7745.409101373446, -706.6000263497574, 0, 0, 0, -4647.902141587449, 1, 0, 0, 0, 1, 'IG', 'USD', 'flow', 'tranche', 'models', NULL, NULL, NULL, '2026-03-16'),
	(1, 0, '2026-03-17 23:59:59.999999+00', 10, 0, '2026-03-16 09:00:00+00', -10000000, 10091666.66666667, 0, -3004.4084091014042, 1.4661636001350558, -2875.002663498353, -185.88812081388184, 1666.666666666483, -6591666.66666667, -10091666.66666667, 0, 0, 1, 0, 0, 0, 1, 'ACME', 'USD', 'flow', 'bond', 'main', '5Y', '{-3004.4084091014042}', '{7312062.694725886}', '2026-03-17'),
	(1, 0, '2026-03-17 23:59:59.999999+00', 6, 0, '2026-03-17 09:00:00+00', 10000000, 85745.62621456815, 0, 1207.287093626842, -0.23288598779936365, -7.958662050761995, -31.302975258004153, -503.29505679277645, 6390365.4848965425, 9890365.484896544, 0, 0, 1, 0, 0, 0, 1, 'ACME', 'USD', 'flow', 'cds', 'main', '5Y', '{1207.287093626842}', '{-2938268.609683857}', '2026-03-17'),
	(1, 0, '2026-03-17 23:59:59.999999+00', 9, 0, '2026-03-16 09:00:00+00', 7756648.9487309065, 211062.45736609455, 0, 3673.9944920784915, 17.049429217192703, -60.85486576924853, -275.8213010391891, -316.88785979370334, -211062.45736609455, -211062.45736609455, 1121.8120265931982, 0, 1, 0, 0, 0, 1, 'ACME', 'USD', 'flow', 'swaption', 'swaptions', '5Y', '{3673.9944920784915}', '{-8941686.4846915}', '2026-03-17'),
	(1, 0, '2026-03-17 23:59:59.999999+00', 7, -7476111.111111111, NULL, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 1, 0, 0, 0, 0, 'DUNE', 'USD', 'flow', 'cds', 'main', NULL, NULL, NULL, '2026-03-17'),
	(1, 0, '2026-03-17 23:59:59.999999+00', 8, 0, '2026-03-16 09:00:00+00', 0, 90192.29285816915, -99978.21894306886, 0, -3.8004095166091925, -29.099687799804013, -101.35188793350403, -321.28688375557266, 0, 0, 0, 0, 1, 0, 0, 0, 1, 'IG', 'USD', 'flow', 'index', 'indices', NULL, NULL, NULL, '2026-03-17'),
	(1, 0, '2026-03-17 23:59:59.999999+00', 11, 0, '2026-03-16 09:00:00+00', 0, 862733.174425763, 0, 0, -9.554334074054653, -175.4633811493761, 6895.386055931207, -647.776473478856, 0, 0, 0, -6059.143853061686, 1, 0, 0, 0, 1, 'IG', 'USD', 'flow', 'tranche', 'correlation', NULL, NULL, NULL, '2026-03-17'),
	(1, 0, '2026-03-17 23:59:59.999999+00', 12, 0, '2026-03-16 09:00:00+00', 0, 977470.678351919, 0, 0, -13.456029861184167, -204.72303116647072, 7361.049543373743, -682.2263900224667, 0, 0, 0, -4721.384874403049, 1, 0, 0, 0, 1, 'IG', 'USD', 'flow', 'tranche', 'models', NULL, NULL, NULL, '2026-03-17'),
	(0, 0, '2026-03-16 23:59:59.999999+00', 7, 0, NULL, -10000000, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, 1, 1, 0, 0, 0, 'DUNE', 'USD', 'flow', 'cds', 'main', NULL, NULL, NULL, '2026-03-16'),
	(0, 1, '2026-03-16 23:59:59.999999+00', 10, 0, '2026-03-16 09:00:00+00', -10000000, 10089999.999999998, 0, -3021.6195877599002, 1.4790070805277642, -2892.066466176213, -173.3521135149907, 1666.6666666687036, -6589999.999999999, -10089999.999999998, 0, 0, 1, 0, 0, 0, 1, 'ACME', 'USD', 'flow', 'bond', 'main', '1Y,5Y', '{-265.9962524641826,-2755.623335295718}', '{3525148.823292288,6654833.048531359}', '2026-03-16'),
	(0, 1, '2026-03-16 23:59:59.999999+00', 6, 0, '2026-03-16 09:00:00+00', 10000000, 29216.70206113185, 0, 1223.1900073244797, -0.23618494785409894, -3.7245908185049954, -7.819784163395525, -323.9358805183874, 6447172.186827757, 9947172.186827756, 0, 0, 1, 0, 0, 0, 1, 'ACME', 'USD', 'flow', 'cds', 'main', '1Y,5Y', '{643.5755794623129,579.6144278621667}', '{-8529066.389560184,-1399769.4098960755}', '2026-03-16'),
	(0, 2, '2026-03-16 23:59:59.999999+00', 8, 0, '2026-03-16 09:00:00+00', 0, 90520.30128388983, -99967.33019372201, 0, -3.803948538990006, -29.127509400468146, -101.44653528450232, -328.00842572067165, 0, 0, 0, 0, 1, 0, 0, 0, 1, 'IG', 'USD', 'flow', 'index', 'indices', NULL, NULL, NULL, '2026-03-16'),
	(0, 7, '2026-03-16 23:59:59.999999+00', 9, 0, '2026-03-16 09:00:00+00', 7580209.023162427, 199082.77252890743, 0, 3628.417813569985, 18.91275124115885, -53.970245228951335, -223.0165885703378, -536.9337778302411, -199082.77252890743, -199082.77252890743, 1184.5386313025015, 0, 1, 0, 0, 0, 1, 'ACME', 'USD', 'flow', 'swaption', 'swaptions', '1Y,5Y', '{-341.31587799310637,3969.7336915630917}', '{4523331.642953831,-9586910.745785013}', '2026-03-16'),
	(0, 4, '2026-03-16 23:59:59.999999+00', 11, 0, '2026-03-16 09:00:00+00', 0, 866863.9480120677, 0, 0, -9.797434639031987, -175.7264327139528, 7245.3507003789055, -674.3151086426036, 0, 0, 0, -6062.800379201159, 1, 0, 0, 0, 1, 'IG', 'USD', 'flow', 'tranche', 'correlation', NULL, NULL, NULL, '2026-03-16'),
	(0, 10, '2026-03-16 23:59:59.999999+00', 12, 0, '2026-03-16 09:00:00+00', 0, 989581.4668143218, 0, 0, -13.99929780186021, -207.48185928807294, 7745.409101373446, -706.6000263497574, 0, 0, 0, -4647.902141587449, 1, 0, 0, 0, 1, 'IG', 'USD', 'flow', 'tranche', 'models', NULL, NULL, NULL, '2026-03-16');
INSERT INTO hazardline_store.exposure_history_live_20260316 VALUES
	(0, 0, '2026-03-16 00:00:00+00', 7, 0, NULL, -10000000, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, 1, 1, 0, 0, 0, 'DUNE', 'USD', 'flow', 'cds', 'main', NULL, NULL, NULL, '2026-03-16', '2026-03-16 00:00:00+00'),
	(0, 1, '2026-03-16 09:00:00+00', 6, 0, '2026-03-16 09:00:00+00', 10000000, 29216.70206113185, 0, 1223.1900073244797, -0.23618494785409894, -3.7245908185049954, -7.819784163395525, -323.9358805183874, 6447172.186827757, 9947172.186827756, 0, 0, 1, 0, 0, 0, 1, 'ACME', 'USD', 'flow', 'cds', 'main', '1Y,5Y', '{643.5755794623129,579.6144278621667}', '{-8529066.389560184,-1399769.4098960755}', '2026-03-16', '2026-03-16 00:00:00+00'),
	(0, 1, '2026-03-16 09:00:00+00', 10, 0, '2026-03-16 09:00:00+00', -10000000, 10089999.999999998, 0, -3021.6195877599002, 1.4790070805277642, -2892.066466176213, -173.3521135149907, 1666.6666666687036, -6589999.999999999, -10089999.999999998, 0, 0, 1, 0, 0, 0, 1, 'ACME', 'USD', 'flow', 'bond', 'main', '1Y,5Y', '{-265.9962524641826,-2755.623335295718}', '{3525148.823292288,6654833.048531359}', '2026-03-16', '2026-03-16 00:00:00+00'),
	(0, 2, '2026-03-16 09:00:00+00', 8, 0, '2026-03-16 09:00:00+00', 0, 90520.30128388983, -99967.33019372201, 0, -3.803948538990006, -29.127509400468146, -101.44653528450232, -328.00842572067165, 0, 0, 0, 0, 1, 0, 0, 0, 1, 'IG', 'USD', 'flow', 'index', 'indices', NULL, NULL, NULL, '2026-03-16', '2026-03-16 00:00:00+00'),
	(0, 7, '2026-03-16 09:00:00+00', 9, 0, '2026-03-16 09:00:00+00', 7580209.023162427, 199082.77252890743, 0, 3628.417813569985, 18.91275124115885, -53.970245228951335, -223.0165885703378, -536.9337778302411, -199082.77252890743, -199082.77252890743, 1184.5386313025015, 0, 1, 0, 0, 0, 1, 'ACME', 'USD', 'flow', 'swaption', 'swaptions', '1Y,5Y', '{-341.31587799310637,3969.7336915630917}', '{4523331.642953831,-9586910.745785013}', '2026-03-16', '2026-03-16 00:00:00+00'),
	(0, 4, '2026-03-16 09:00:00+00', 11, 0, '2026-03-16 09:00:00+00', 0, 866863.9480120677, 0, 0, -9.797434639031987, -175.7264327139528, 7245.3507003789055, -674.3151086426036, 0, 0, 0, -6062.800379201159, 1, 0, 0, 0, 1, 'IG', 'USD', 'flow', 'tranche', 'correlation', NULL, NULL, NULL, '2026-03-16', '2026-03-16 00:00:00+00'),
	(0, 10, '2026-03-16 09:00:00+00', 12, 0, '2026-03-16 09:00:00+00', 0, 989581.4668143218, 0, 0, -13.99929780186021, -207.48185928807294, 7745.409101373446, -706.6000263497574, 0, 0, 0, -4647.902141587449, 1, 0, 0, 0, 1, 'IG', 'USD', 'flow', 'tranche', 'models', NULL, NULL, NULL, '2026-03-16', '2026-03-16 00:00:00+00');
INSERT INTO hazardline_store.exposure_history_live_20260317 VALUES
	(0, 0, '2026-03-17 10:00:00+00', 7, -7476111.111111111, NULL, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 1, 0, 0, 0, 0, 'DUNE', 'USD', 'flow', 'cds', 'main', NULL, NULL, NULL, '2026-03-17', '2026-03-17 00:00:00+00'),
	(0, 1, '2026-03-17 09:00:00+00', 10, 0, '2026-03-16 09:00:00+00', -10000000, 10091666.66666667, 0, -3004.4084091014042, 1.4661636001350558, -2875.002663498353, -185.88812081388184, 1666.666666666483, -6591666.66666667, -10091666.66666667, 0, 0, 1, 0, 0, 0, 1, 'ACME', 'USD', 'flow', 'bond', 'main', '5Y', '{-3004.4084091014042}', '{7312062.694725886}', '2026-03-17', '2026-03-17 00:00:00+00'),
	(0, 1, '2026-03-17 09:00:00+00', 6, 0, '2026-03-17 09:00:00+00', 10000000, 85745.62621456815, 0, 1207.287093626842, -0.23288598779936365, -7.958662050761995, -31.302975258004153, -503.29505679277645, 6390365.4848965425, 9890365.484896544, 0, 0, 1, 0, 0, 0, 1, 'ACME', 'USD', 'flow', 'cds', 'main', '5Y', '{1207.287093626842}', '{-2938268.609683857}', '2026-03-17', '2026-03-17 00:00:00+00'),
	(0, 7, '2026-03-17 09:00:00+00', 9, 0, '2026-03-16 09:00:00+00', 7756648.9487309065, 211062.45736609455, 0, 3673.9944920784915, 17.049429217192703, -60.85486576924853, -275.8213010391891, -316.88785979370334, -211062.45736609455, -211062.45736609455, 1121.8120265931982, 0, 1, 0, 0, 0, 1, 'ACME', 'USD', 'flow', 'swaption', 'swaptions', '5Y', '{3673.9944920784915}', '{-8941686.4846915}', '2026-03-17', '2026-03-17 00:00:00+00'),
	(0, 2, '2026-03-17 09:00:00+00', 8, 0, '2026-03-16 09:00:00+00', 0, 90192.29285816915, -99978.21894306886, 0, -3.8004095166091925, -29.099687799804013, -101.35188793350403, -321.28688375557266, 0, 0, 0, 0, 1, 0, 0, 0, 1, 'IG', 'USD', 'flow', 'index', 'indices', NULL, NULL, NULL, '2026-03-17', '2026-03-17 00:00:00+00'),
	(0, 4, '2026-03-17 09:00:00+00', 11, 0, '2026-03-16 09:00:00+00', 0, 862733.174425763, 0, 0, -9.554334074054653, -175.4633811493761, 6895.386055931207, -647.776473478856, 0, 0, 0, -6059.143853061686, 1, 0, 0, 0, 1, 'IG', 'USD', 'flow', 'tranche', 'correlation', NULL, NULL, NULL, '2026-03-17', '2026-03-17 00:00:00+00'),
	(0, 10, '2026-03-17 09:00:00+00', 12, 0, '2026-03-16 09:00:00+00', 0, 977470.678351919, 0, 0, -13.456029861184167, -204.72303116647072, 7361.049543373743, -682.2263900224667, 0, 0, 0, -4721.384874403049, 1, 0, 0, 0, 1, 'IG', 'USD', 'flow', 'tranche', 'models', NULL, NULL, NULL, '2026-03-17', '2026-03-17 00:00:00+00');
INSERT INTO hazardline_store.exposure_history_replays VALUES
	(1, 0, '2026-03-16 09:00:00+00', 6, 0, '2026-03-16 09:00:00+00', 10000000, 29216.70206113185, 0, 1223.1900073244797, -0.23618494785409894, -3.7245908185049954, -7.819784163395525, -323.9358805183874, 6447172.186827757, 9947172.186827756, 0, 0, 1, 0, 0, 0, 1, 'ACME', 'USD', 'flow', 'cds', 'main', '1Y,5Y', '{643.5755794623129,579.6144278621667}', '{-8529066.389560184,-1399769.4098960755}', '2026-03-16', '2026-03-16 00:00:00+00'),
	(1, 0, '2026-03-16 09:00:00+00', 9, 0, '2026-03-16 09:00:00+00', 7580209.023162427, 199082.77252890743, 0, 3628.417813569985, 18.91275124115885, -53.970245228951335, -223.0165885703378, -536.9337778302411, -199082.77252890743, -199082.77252890743, 1184.5386313025015, 0, 1, 0, 0, 0, 1, 'ACME', 'USD', 'flow', 'swaption', 'swaptions', '1Y,5Y', '{-341.31587799310637,3969.7336915630917}', '{4523331.642953831,-9586910.745785013}', '2026-03-16', '2026-03-16 00:00:00+00'),
	(1, 0, '2026-03-16 09:00:00+00', 10, 0, '2026-03-16 09:00:00+00', -10000000, 10089999.999999998, 0, -3021.6195877599002, 1.4790070805277642, -2892.066466176213, -173.3521135149907, 1666.6666666687036, -6589999.999999999, -10089999.999999998, 0, 0, 1, 0, 0, 0, 1, 'ACME', 'USD', 'flow', 'bond', 'main', '1Y,5Y', '{-265.9962524641826,-2755.623335295718}', '{3525148.823292288,6654833.048531359}', '2026-03-16', '2026-03-16 00:00:00+00'),
	(1, 0, '2026-03-16 00:00:00+00', 7, 0, NULL, -10000000, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, 1, 1, 0, 0, 0, 'DUNE', 'USD', 'flow', 'cds', 'main', NULL, NULL, NULL, '2026-03-16', '2026-03-16 00:00:00+00'),
	(1, 0, '2026-03-16 09:00:00+00', 8, 0, '2026-03-16 09:00:00+00', 0, 90520.30128388983, -99967.33019372201, 0, -3.803948538990006, -29.127509400468146, -101.44653528450232, -328.00842572067165, 0, 0, 0, 0, 1, 0, 0, 0, 1, 'IG', 'USD', 'flow', 'index', 'indices', NULL, NULL, NULL, '2026-03-16', '2026-03-16 00:00:00+00'),
	(1, 0, '2026-03-16 09:00:00+00', 12, 0, '2026-03-16 09:00:00+00', 0, 989581.4668143218, 0, 0, -13.99929780186021, -207.48185928807294, 7745.409101373446, -706.6000263497574, 0, 0, 0, -4647.902141587449, 1, 0, 0, 0, 1, 'IG', 'USD', 'flow', 'tranche', 'models', NULL, NULL, NULL, '2026-03-16', '2026-03-16 00:00:00+00'),
	(1, 0, '2026-03-16 09:00:00+00', 11, 0, '2026-03-16 09:00:00+00', 0, 866863.9480120677, 0, 0, -9.797434639031987, -175.7264327139528, 7245.3507003789055, -674.3151086426036, 0, 0, 0, -6062.800379201159, 1, 0, 0, 0, 1, 'IG', 'USD', 'flow', 'tranche', 'correlation', NULL, NULL, NULL, '2026-03-16', '2026-03-16 00:00:00+00'),
	(1, 0, '2026-03-17 09:00:00+00', 10, 0, '2026-03-16 09:00:00+00', -10000000, 10091666.66666667, 0, -3004.4084091014042, 1.4661636001350558, -2875.002663498353, -185.88812081388184, 1666.666666666483, -6591666.66666667, -10091666.66666667, 0, 0, 1, 0, 0, 0, 1, 'ACME', 'USD', 'flow', 'bond', 'main', '5Y', '{-3004.4084091014042}', '{7312062.694725886}', '2026-03-17', '2026-03-17 00:00:00+00'),
	(1, 0, '2026-03-17 09:00:00+00', 6, 0, '2026-03-17 09:00:00+00', 10000000, 85745.62621456815, 0, 1207.287093626842, -0.23288598779936365, -7.958662050761995, -31.302975258004153, -503.29505679277645, 6390365.4848965425, 9890365.484896544, 0, 0, 1, 0, 0, 0, 1, 'ACME', 'USD', 'flow', 'cds', 'main', '5Y', '{1207.287093626842}', '{-2938268.609683857}', '2026-03-17', '2026-03-17 00:00:00+00'),
	(1, 0, '2026-03-17 09:00:00+00', 9, 0, '2026-03-16 09:00:00+00', 7756648.9487309065, 211062.45736609455, 0, 3673.9944920784915, 17.049429217192703, -60.85486576924853, -275.8213010391891, -316.88785979370334, -211062.45736609455, -211062.45736609455, 1121.8120265931982, 0, 1, 0, 0, 0, 1, 'ACME', 'USD', 'flow', 'swaption', 'swaptions', '5Y', '{3673.9944920784915}', '{-8941686.4846915}', '2026-03-17', '2026-03-17 00:00:00+00'),
	(1, 0, '2026-03-17 10:00:00+00', 7, -7476111.111111111, NULL, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 1, 0, 0, 0, 0, 'DUNE', 'USD', 'flow', 'cds', 'main', NULL, NULL, NULL, '2026-03-17', '2026-03-17 00:00:00+00'),
	(1, 0, '2026-03-17 09:00:00+00', 8, 0, '2026-03-16 09:00:00+00', 0, 90192.29285816915, -99978.21894306886, 0, -3.8004095166091925, -29.099687799804013, -101.35188793350403, -321.28688375557266, 0, 0, 0, 0, 1, 0, 0, 0, 1, 'IG', 'USD', 'flow', 'index', 'indices', NULL, NULL, NULL, '2026-03-17', '2026-03-17 00:00:00+00'),
	(1, 0, '2026-03-17 09:00:00+00', 11, 0, '2026-03-16 09:00:00+00', 0, 862733.174425763, 0, 0, -9.554334074054653, -175.4633811493761, 6895.386055931207, -647.776473478856, 0, 0, 0, -6059.143853061686, 1, 0, 0, 0, 1, 'IG', 'USD', 'flow', 'tranche', 'correlation', NULL, NULL, NULL, '2026-03-17', '2026-03-17 00:00:00+00'),
	(1, 0, '2026-03-17 09:00:00+00', 12, 0, '2026-03-16 09:00:00+00', 0, 977470.678351919, 0, 0, -13.456029861184167, -204.72303116647072, 7361.049543373743, -682.2263900224667, 0, 0, 0, -4721.384874403049, 1, 0, 0, 0, 1, 'IG', 'USD', 'flow', 'tranche', 'models', NULL, NULL, NULL, '2026-03-17', '2026-03-17 00:00:00+00');
INSERT INTO hazardline_store.exposures VALUES
	(1, 0, '2026-03-17 09:00:00+00', 10, 0, '2026-03-16 09:00:00+00', -10000000, 10091666.66666667, 0, -3004.4084091014042, 1.4661636001350558, -2875.002663498353, -185.88812081388184, 1666.666666666483, -6591666.66666667, -10091666.66666667, 0, 0, 1, 0, 0, 0, 1, 'ACME', 'USD', 'flow', 'bond', 'main', '5Y', '{-3004.4084091014042}', '{7312062.694725886}'),
	(1, 0, '2026-03-17 09:00:00+00', 6, 0, '2026-03-17 09:00:00+00', 10000000, 85745.62621456815, 0, 1207.287093626842, -0.23288598779936365, -7.958662050761995, -31.302975258004153, -503.29505679277645, 6390365.4848965425, 9890365.484896544, 0, 0, 1, 0, 0, 0, 1, 'ACME', 'USD', 'flow', 'cds', 'main', '5Y', '{1207.287093626842}', '{-2938268.609683857}'),
	(1, 0, '2026-03-17 09:00:00+00', 9, 0, '2026-03-16 09:00:00+00', 7756648.9487309065, 211062.45736609455, 0, 3673.9944920784915, 17.049429217192703, -60.85486576924853, -275.8213010391891, -316.88785979370334, -211062.45736609455, -211062.45736609455, 1121.8120265931982, 0, 1, 0, 0, 0, 1, 'ACME', 'USD', 'flow', 'swaption', 'swaptions', '5Y', '{3673.9944920784915}', '{-8941686.4846915}'),
	(1, 0, '2026-03-17 10:00:00+00', 7, -7476111.111111111, NULL, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 1, 0, 0, 0, 0, 'DUNE', 'USD', 'flow', 'cds', 'main', NULL, NULL, NULL),
	(1, 0, '2026-03-17 09:00:00+00', 8, 0, '2026-03-16 09:00:00+00', 0, 90192.29285816915, -99978.21894306886, 0, -3.8004095166091925, -29.099687799804013, -101.35188793350403, -321.28688375557266, 0, 0, 0, 0, 1, 0, 0, 0, 1, 'IG', 'USD', 'flow', 'index', 'indices', NULL, NULL, NULL),
	(1, 0, '2026-03-17 09:00:00+00', 11, 0, '2026-03-16 09:00:00+00', 0, 862733.174425763, 0, 0, -9.554334074054653, -175.4633811493761, 6895.386055931207, -647.776473478856, 0, 0, 0, -6059.143853061686, 1, 0, 0, 0, 1, 'IG', 'USD', 'flow', 'tranche', 'correlation', NULL, NULL, NULL),
	(1, 0, '2026-03-17 09:00:00+00', 12, 0, '2026-03-16 09:00:00+00', 0, 977470.678351919, 0, 0, -13.456029861184167, -204.72303116647072, 7361.049543373743, -682.2263900224667, 0, 0, 0, -4721.384874403049, 1, 0, 0, 0, 1, 'IG', 'USD', 'flow', 'tranche', 'models', NULL, NULL, NULL),
	(0, 0, '2026-03-17 10:00:00+00', 7, -7476111.111111111, NULL, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 1, 0, 0, 0, 0, 'DUNE', 'USD', 'flow', 'cds', 'main', NULL, NULL, NULL),
	(0, 1, '2026-03-17 09:00:00+00', 10, 0, '2026-03-16 09:00:00+00', -10000000, 10091666.66666667, 0, -3004.4084091014042, 1.4661636001350558, -2875.002663498353, -185.88812081388184, 1666.666666666483, -6591666.66666667, -10091666.66666667, 0, 0, 1, 0, 0, 0, 1, 'ACME', 'USD', 'flow', 'bond', 'main', '5Y', '{-3004.4084091014042}', '{7312062.694725886}'),
	(0, 1, '2026-03-17 09:00:00+00', 6, 0, '2026-03-17 09:00:00+00', 10000000, 85745.62621456815, 0, 1207.287093626842, -0.23288598779936365, -7.958662050761995, -31.302975258004153, -503.29505679277645, 6390365.4848965425, 9890365.484896544, 0, 0, 1, 0, 0, 0, 1, 'ACME', 'USD', 'flow', 'cds', 'main', '5Y', '{1207.287093626842}', '{-2938268.609683857}'),
	(0, 7, '2026-03-17 09:00:00+00', 9, 0, '2026-03-16 09:00:00+00', 7756648.9487309065, 211062.45736609455, 0, 3673.9944920784915, 17.049429217192703, -60.85486576924853, -275.8213010391891, -316.88785979370334, -211062.45736609455, -211062.45736609455, 1121.8120265931982, 0, 1, 0, 0, 0, 1, 'ACME', 'USD', 'flow', 'swaption', 'swaptions', '5Y', '{3673.9944920784915}', '{-8941686.4846915}'),
	(0, 2, '2026-03-17 09:00:00+00', 8, 0, '2026-03-16 09:00:00+00', 0, 90192.29285816915, -99978.21894306886, 0, -3.8004095166091925, -29.099687799804013, -101.35188793350403, -321.28688375557266, 0, 0, 0, 0, 1, 0, 0, 0, 1, 'IG', 'USD', 'flow', 'index', 'indices', NULL, NULL, NULL),
	(0, 4, '2026-03-17 09:00:00+00', 11, 0, '2026-03-16 09:00:00+00', 0, 862733.174425763, 0, 0, -9.554334074054653, -175.4633811493761, 6895.386055931207, -647.776473478856, 0, 0, 0, -6059.143853061686, 1, 0, 0, 0, 1, 'IG', 'USD', 'flow', 'tranche', 'correlation', NULL, NULL, NULL),
	(0, 10, '2026-03-17 09:00:00+00', 12, 0, '2026-03-16 09:00:00+00', 0, 977470.678351919, 0, 0, -13.456029861184167, -204.72303116647072, 7361.049543373743, -682.2263900224667, 0, 0, 0, -4721.384874403049, 1, 0, 0, 0, 1, 'IG', 'USD', 'flow', 'tranche', 'models', NULL, NULL, NULL);
INSERT INTO hazardline_store.limit_breaches VALUES
	(1, 1, 'tight', 'cs01', 1, 'USD', NULL, NULL, NULL, 24933.830007277815, '1 trade has no value', 1, '2026-03-16 09:00:00+00', NULL, NULL),
	(2, 0, 'tight', 'cs01', 1, 'USD', NULL, NULL, NULL, -1798.4295804354206, '5 trades have no value', 5, '2026-03-16 09:00:00+00', NULL, 'began');
INSERT INTO hazardline_store.market_closes VALUES
	(1, '2026-03-16', 0, 'bb6aed2f0c063f2071d5fe641f8bbe0a', 'credit/USD/ACME	1Y
credit/USD/ACME	5Y
credit/USD/BOLT	5Y
credit/USD/CORE	5Y
credit/USD/IG	5Y
fx/EUR	
rates/EUR	3M
rates/EUR	3x6
rates/EUR	2026-12-16
rates/EUR	5Y
rates/GBP	flat
rates/USD	1Y
rates/USD	5Y', '\x0000000000805b40000000000080664068b66a58e5415040f53455b0b4e761400000000000405f409a9999999999f13fcdcccccccccc00409a9999999999014060666666666602400000000000000440cdcccccccccc104000000000000010406666666666660e40', '[{"type":"rates","version":1,"date":"2026-03-16","time":"2026-03-16T09:00:00Z","name":"EUR","currency":"EUR","curve_version":20533,"status":"ok","reason":"","quotes":[{"kind":"rate_vol_bp","tenor":"vol","value":80.0,"time":"2026-03-16T09:00:00Z","offset":0},{"kind":"deposit_pct","tenor":"3M","value":2.1,"time":"2026-03-16T09:00:00Z","offset":1},{"kind":"fra_pct","tenor":"3x6","value":2.2,"time":"2026-03-16T09:00:00Z","offset":2},{"kind":"future_price","tenor":"2026-12-16","value":97.7,"time":"2026-03-16T09:00:00Z","offset":3},{"kind":"swap_pct","tenor":"5Y","value":2.5,"time":"2026-03-16T09:00:00Z","offset":4}],"market_offset":4,"discounting":{"kinds":["deposit_pct","fra_pct","future_price","swap_pct"],"tenors":["3M","3x6","2026-12-16","5Y"],"values":[2.1,2.2,2.299999999999997,2.5],"maturities":["2026-06-18","2026-09-18","2027-03-16","2031-03-18"],"forwards":[0.021234737616438636,0.022243086195536638,0.023228352172848632,0.02526054582737479],"volatility_bp":80.0}},{"type":"rates","version":1,"date":"2026-03-16","time":"2026-03-16T09:00:00Z","name":"GBP","currency":"GBP","curve_version":20534,"status":"ok","reason":"","quotes":[{"kind":"zero_pct","tenor":"flat","value":4.2,"time":"2026-03-16T09:00:00Z","offset":5}],"market_offset":5,"discounting":{"kinds":["zero_pct"],"tenors":["flat"],"values":[4.2],"maturities":["2027-03-16"],"forwards":[0.042000000000000155],"volatility_bp":0.0}},{"type":"rates","version":1,"date":"2026-03-16","time":"2026-03-16T09:00:00Z","name":"USD","currency":"USD","curve_version":20536,"status":"ok","reason":"","quotes":[{"kind":"ois_pct","tenor":"1Y","value":4.0,"time":"2026-03-16T09:00:00Z","offset":6},{"kind":"ois_pct","tenor":"5Y","value":3.8,"time":"2026-03-16T09:00:00Z","offset":7}],"market_offset":7,"discounting":{"kinds":["ois_pct","ois_pct"],"tenors":["1Y","5Y"],"values":[4.0,3.8],"maturities":["2027-03-18","2031-03-18"],"forwards":[0.039754758559832425,0.037268396680212854],"volatility_bp":0.0}}]'),
	(1, '2026-03-17', 0, '06a1e3b37beb9e35a1f1011b322470b3', 'credit/USD/ACME	5Y
credit/USD/BOLT	5Y
credit/USD/CORE	5Y
credit/USD/IG	5Y
fx/EUR	
rates/EUR	3M
rates/EUR	3x6
rates/EUR	2026-12-16
rates/EUR	5Y
rates/GBP	flat
rates/USD	1Y
rates/USD	5Y', '\x0000000000c06740ccd102bcc540504091c4d5fc65e861400000000000405f409a9999999999f13fcdcccccccccc00409a9999999999014060666666666602400000000000000440cdcccccccccc104000000000000010406666666666660e40', '[{"type":"rates","version":1,"date":"2026-03-17","time":"2026-03-17T00:00:00Z","name":"EUR","currency":"EUR","curve_version":20534,"status":"ok","reason":"","quotes":[{"kind":"rate_vol_bp","tenor":"vol","value":80.0,"time":"2026-03-16T09:00:00Z","offset":0},{"kind":"deposit_pct","tenor":"3M","value":2.1,"time":"2026-03-16T09:00:00Z","offset":1},{"kind":"fra_pct","tenor":"3x6","value":2.2,"time":"2026-03-16T09:00:00Z","offset":2},{"kind":"future_price","tenor":"2026-12-16","value":97.7,"time":"2026-03-16T09:00:00Z","offset":3},{"kind":"swap_pct","tenor":"5Y","value":2.5,"time":"2026-03-16T09:00:00Z","offset":4}],"market_offset":4,"discounting":{"kinds":["deposit_pct","fra_pct","future_price","swap_pct"],"tenors":["3M","3x6","2026-12-16","5Y"],"values":[2.1,2.2,2.299999999999997,2.5],"maturities":["2026-06-19","2026-09-21","2027-03-16","2031-03-19"],"forwards":[0.021234737616438636,0.022241733342004535,0.023228506900532433,0.025260574994779267],"volatility_bp":80.0}},{"type":"rates","version":1,"date":"2026-03-17","time":"2026-03-17T00:00:00Z","name":"GBP","currency":"GBP","curve_version":20535,"status":"ok","reason":"","quotes":[{"kind":"zero_pct","tenor":"flat","value":4.2,"time":"2026-03-16T09:00:00Z","offset":5}],"market_offset":5,"discounting":{"kinds":["zero_pct"],"tenors":["flat"],"values":[4.2],"maturities":["2027-03-17"],"forwards":[0.042000000000000155],"volatility_bp":0.0}},{"type":"rates","version":1,"date":"2026-03-17","time":"2026-03-17T00:00:00Z","name":"USD","currency":"USD","curve_version":20537,"status":"ok","reason":"","quotes":[{"kind":"ois_pct","tenor":"1Y","value":4.0,"time":"2026-03-16T09:00:00Z","offset":6},{"kind":"ois_pct","tenor":"5Y","value":3.8,"time":"2026-03-16T09:00:00Z","offset":7}],"market_offset":7,"discounting":{"kinds":["ois_pct","ois_pct"],"tenors":["1Y","5Y"],"values":[4.0,3.8],"maturities":["2027-03-19","2031-03-19"],"forwards":[0.039754758559832425,0.037268440889706364],"volatility_bp":0.0}}]'),
	(0, '2026-03-16', 0, 'a5099b3eef293a6341b646a2c360be0c', 'credit/USD/BOLT	5Y
credit/USD/CORE	5Y
credit/USD/IG	5Y
fx/EUR	
rates/EUR	3M
rates/EUR	3x6
rates/EUR	2026-12-16
rates/EUR	5Y
rates/GBP	flat
rates/USD	1Y
rates/USD	5Y', '\x68b66a58e5415040f53455b0b4e761400000000000405f409a9999999999f13fcdcccccccccc00409a9999999999014060666666666602400000000000000440cdcccccccccc104000000000000010406666666666660e40', '[{"type":"rates","version":1,"date":"2026-03-16","time":"2026-03-16T09:00:00Z","name":"EUR","currency":"EUR","curve_version":20534,"status":"ok","reason":"","quotes":[{"kind":"rate_vol_bp","tenor":"vol","value":80.0,"time":"2026-03-16T09:00:00Z","offset":1},{"kind":"deposit_pct","tenor":"3M","value":2.1,"time":"2026-03-16T09:00:00Z","offset":2},{"kind":"fra_pct","tenor":"3x6","value":2.2,"time":"2026-03-16T09:00:00Z","offset":3},{"kind":"future_price","tenor":"2026-12-16","value":97.7,"time":"2026-03-16T09:00:00Z","offset":4},{"kind":"swap_pct","tenor":"5Y","value":2.5,"time":"2026-03-16T09:00:00Z","offset":5}],"market_offset":5,"discounting":{"kinds":["deposit_pct","fra_pct","future_price","swap_pct"],"tenors":["3M","3x6","2026-12-16","5Y"],"values":[2.1,2.2,2.299999999999997,2.5],"maturities":["2026-06-18","2026-09-18","2027-03-16","2031-03-18"],"forwards":[0.021234737616438636,0.022243086195536638,0.023228352172848632,0.02526054582737479],"volatility_bp":80.0}},{"type":"rates","version":1,"date":"2026-03-16","time":"2026-03-16T09:00:00Z","name":"GBP","currency":"GBP","curve_version":20535,"status":"ok","reason":"","quotes":[{"kind":"zero_pct","tenor":"flat","value":4.2,"time":"2026-03-16T09:00:00Z","offset":6}],"market_offset":6,"discounting":{"kinds":["zero_pct"],"tenors":["flat"],"values":[4.2],"maturities":["2027-03-16"],"forwards":[0.042000000000000155],"volatility_bp":0.0}},{"type":"rates","version":1,"date":"2026-03-16","time":"2026-03-16T09:00:00Z","name":"USD","currency":"USD","curve_version":20537,"status":"ok","reason":"","quotes":[{"kind":"ois_pct","tenor":"1Y","value":4.0,"time":"2026-03-16T09:00:00Z","offset":7},{"kind":"ois_pct","tenor":"5Y","value":3.8,"time":"2026-03-16T09:00:00Z","offset":8}],"market_offset":8,"discounting":{"kinds":["ois_pct","ois_pct"],"tenors":["1Y","5Y"],"values":[4.0,3.8],"maturities":["2027-03-18","2031-03-18"],"forwards":[0.039754758559832425,0.037268396680212854],"volatility_bp":0.0}}]'),
	(0, '2026-03-16', 1, 'f227f3a6442d3086cc4ed656035ea240', 'credit/USD/ACME	1Y
credit/USD/ACME	5Y
fx/EUR	
rates/EUR	3M
rates/EUR	3x6
rates/EUR	2026-12-16
rates/EUR	5Y
rates/GBP	flat
rates/USD	1Y
rates/USD	5Y', '\x0000000000805b4000000000008066409a9999999999f13fcdcccccccccc00409a9999999999014060666666666602400000000000000440cdcccccccccc104000000000000010406666666666660e40', '[{"type":"rates","version":1,"date":"2026-03-16","time":"2026-03-16T09:00:00Z","name":"EUR","currency":"EUR","curve_version":20534,"status":"ok","reason":"","quotes":[{"kind":"rate_vol_bp","tenor":"vol","value":80.0,"time":"2026-03-16T09:00:00Z","offset":1},{"kind":"deposit_pct","tenor":"3M","value":2.1,"time":"2026-03-16T09:00:00Z","offset":2},{"kind":"fra_pct","tenor":"3x6","value":2.2,"time":"2026-03-16T09:00:00Z","offset":3},{"kind":"future_price","tenor":"2026-12-16","value":97.7,"time":"2026-03-16T09:00:00Z","offset":4},{"kind":"swap_pct","tenor":"5Y","value":2.5,"time":"2026-03-16T09:00:00Z","offset":5}],"market_offset":5,"discounting":{"kinds":["deposit_pct","fra_pct","future_price","swap_pct"],"tenors":["3M","3x6","2026-12-16","5Y"],"values":[2.1,2.2,2.299999999999997,2.5],"maturities":["2026-06-18","2026-09-18","2027-03-16","2031-03-18"],"forwards":[0.021234737616438636,0.022243086195536638,0.023228352172848632,0.02526054582737479],"volatility_bp":80.0}},{"type":"rates","version":1,"date":"2026-03-16","time":"2026-03-16T09:00:00Z","name":"GBP","currency":"GBP","curve_version":20535,"status":"ok","reason":"","quotes":[{"kind":"zero_pct","tenor":"flat","value":4.2,"time":"2026-03-16T09:00:00Z","offset":6}],"market_offset":6,"discounting":{"kinds":["zero_pct"],"tenors":["flat"],"values":[4.2],"maturities":["2027-03-16"],"forwards":[0.042000000000000155],"volatility_bp":0.0}},{"type":"rates","version":1,"date":"2026-03-16","time":"2026-03-16T09:00:00Z","name":"USD","currency":"USD","curve_version":20537,"status":"ok","reason":"","quotes":[{"kind":"ois_pct","tenor":"1Y","value":4.0,"time":"2026-03-16T09:00:00Z","offset":7},{"kind":"ois_pct","tenor":"5Y","value":3.8,"time":"2026-03-16T09:00:00Z","offset":8}],"market_offset":8,"discounting":{"kinds":["ois_pct","ois_pct"],"tenors":["1Y","5Y"],"values":[4.0,3.8],"maturities":["2027-03-18","2031-03-18"],"forwards":[0.039754758559832425,0.037268396680212854],"volatility_bp":0.0}}]'),
	(0, '2026-03-16', 2, 'd41d8cd98f00b204e9800998ecf8427e', '', '\x', '[]'),
	(0, '2026-03-16', 6, 'd41d8cd98f00b204e9800998ecf8427e', '', '\x', '[]'),
	(0, '2026-03-16', 3, 'd41d8cd98f00b204e9800998ecf8427e', '', '\x', '[]'),
	(0, '2026-03-16', 7, 'd41d8cd98f00b204e9800998ecf8427e', '', '\x', '[]'),
	(0, '2026-03-16', 8, 'd41d8cd98f00b204e9800998ecf8427e', '', '\x', '[]'),
	(0, '2026-03-16', 9, 'd41d8cd98f00b204e9800998ecf8427e', '', '\x', '[]'),
	(0, '2026-03-16', 4, 'd41d8cd98f00b204e9800998ecf8427e', '', '\x', '[]'),
	(0, '2026-03-16', 5, 'd41d8cd98f00b204e9800998ecf8427e', '', '\x', '[]'),
	(0, '2026-03-16', 10, 'd41d8cd98f00b204e9800998ecf8427e', '', '\x', '[]'),
	(0, '2026-03-16', 11, 'd41d8cd98f00b204e9800998ecf8427e', '', '\x', '[]');
INSERT INTO hazardline_store.progress VALUES
	(0, 6, 58, 0, '2026-03-17', '2026-03-16', '2026-03-17 10:00:00+00', '2026-03-17 00:00:00+00', 'UTC', '00:00:00', '2026-03-16', 'hazardline revalue f90df93e186f40aea2d4c403d172543b', '2026-12-24 21:36:19.935618+00', NULL, '2026-12-24 21:36:24.030669+00', NULL, 'swaptions'),
	(0, 7, 58, 0, '2026-03-17', '2026-03-16', '2026-03-17 10:00:00+00', '2026-03-17 00:00:00+00', 'UTC', '00:00:00', '2026-03-16', 'hazardline revalue f90df93e186f40aea2d4c403d172543b', '2026-12-24 21:36:19.935618+00', NULL, '2026-12-24 21:36:24.030669+00', NULL, 'swaptions'),
	(1, 0, 2, 0, '2026-03-17', '2026-03-17', '2026-03-17 10:00:00+00', '2026-03-17 00:00:00+00', 'UTC', '00:00:00', '2026-03-16', NULL, '2026-12-24 21:36:01.968642+00', '2026-03-16 00:00:00+00', NULL, NULL, 'main'),
	(0, 0, 32, 1, '2026-03-17', '2026-03-16', '2026-03-17 10:00:00+00', '2026-03-17 00:00:00+00', 'UTC', '00:00:00', '2026-03-16', 'hazardline revalue 193bd690eb7643649a7f79f9bb9259c8', '2026-12-24 21:36:17.384294+00', NULL, '2026-12-24 21:36:14.091424+00', '2026-12-24 21:36:15.54+00', 'main'),
	(0, 1, 26, 0, '2026-03-17', '2026-03-16', '2026-03-17 10:00:00+00', '2026-03-17 00:00:00+00', 'UTC', '00:00:00', '2026-03-16', 'hazardline revalue 193bd690eb7643649a7f79f9bb9259c8', '2026-12-24 21:36:17.384294+00', NULL, '2026-12-24 21:36:14.091424+00', '2026-12-24 21:36:15.447+00', 'main'),
	(0, 2, 58, 0, '2026-03-17', '2026-03-16', '2026-03-17 10:00:00+00', '2026-03-17 00:00:00+00', 'UTC', '00:00:00', '2026-03-16', 'hazardline revalue afd88805d9b848b1a33ffadab654e555', '2026-12-24 21:36:19.943861+00', NULL, '2026-12-24 21:36:23.952451+00', NULL, 'indices'),
	(0, 3, 58, 0, '2026-03-17', '2026-03-16', '2026-03-17 10:00:00+00', '2026-03-17 00:00:00+00', 'UTC', '00:00:00', '2026-03-16', 'hazardline revalue afd88805d9b848b1a33ffadab654e555', '2026-12-24 21:36:19.943861+00', NULL, '2026-12-24 21:36:23.952451+00', NULL, 'indices'),
	(0, 10, 58, 0, '2026-03-17', '2026-03-16', '2026-03-17 10:00:00+00', '2026-03-17 00:00:00+00', 'UTC', '00:00:00', '2026-03-16', 'hazardline revalue ee7bcd05c75c41e7b01921d7964d4120', '2026-12-24 21:36:21.948918+00', NULL, '2026-12-24 21:36:24.030925+00', NULL, 'models'),
	(0, 11, 58, 0, '2026-03-17', '2026-03-16', '2026-03-17 10:00:00+00', '2026-03-17 00:00:00+00', 'UTC', '00:00:00', '2026-03-16', 'hazardline revalue ee7bcd05c75c41e7b01921d7964d4120', '2026-12-24 21:36:21.948918+00', NULL, '2026-12-24 21:36:24.030925+00', NULL, 'models'),
	(0, 4, 58, 0, '2026-03-17', '2026-03-16', '2026-03-17 10:00:00+00', '2026-03-17 00:00:00+00', 'UTC', '00:00:00', '2026-03-16', 'hazardline revalue c5933e2ac1f8448898159d2eea0431cc', '2026-12-24 21:36:21.548322+00', NULL, '2026-12-24 21:36:23.527742+00', NULL, 'correlation'),
	(0, 5, 58, 0, '2026-03-17', '2026-03-16', '2026-03-17 10:00:00+00', '2026-03-17 00:00:00+00', 'UTC', '00:00:00', '2026-03-16', 'hazardline revalue c5933e2ac1f8448898159d2eea0431cc', '2026-12-24 21:36:21.548322+00', NULL, '2026-12-24 21:36:23.527742+00', NULL, 'correlation'),
	(0, 8, 58, 0, '2026-03-17', '2026-03-16', '2026-03-17 10:00:00+00', '2026-03-17 00:00:00+00', 'UTC', '00:00:00', '2026-03-16', 'hazardline revalue e871538aa6154d7a93ff0971f8b66203', '2026-12-24 21:36:21.45687+00', NULL, '2026-12-24 21:36:23.413719+00', NULL, 'cva'),
	(0, 9, 58, 0, '2026-03-17', '2026-03-16', '2026-03-17 10:00:00+00', '2026-03-17 00:00:00+00', 'UTC', '00:00:00', '2026-03-16', 'hazardline revalue e871538aa6154d7a93ff0971f8b66203', '2026-12-24 21:36:21.45687+00', NULL, '2026-12-24 21:36:23.413719+00', NULL, 'cva');
INSERT INTO hazardline_store.rejections VALUES
	(1, 1, 'ticks.csv line 31', 'value -5 is a negative spread: par_spread_bp is from 0 to 200000', '2026-03-16T09:00Z,par_spread_bp,ACME,USD,3Y,-5,,,,,,,', NULL, '2026-12-24 21:36:00.847345+00'),
	(2, 0, 'ticks.csv line 31', 'value -5 is a negative spread: par_spread_bp is from 0 to 200000', '2026-03-16T09:00Z,par_spread_bp,ACME,USD,3Y,-5,,,,,,,', '31122f7c-c254-4abf-b9a1-bb8c238bb5a6/2 34f824d4-35fc-4406-9756-1d792dd4b293/2 0 0', '2026-12-24 21:36:14.268297+00');
INSERT INTO hazardline_store.runs VALUES
	(1, 'replayed', '2026-12-24 21:36:00.847345+00', '4 days', '1.0.0', '[{"ends": 12, "name": "the live bookings", "format": "PostgreSQL", "sha256": "3bd369de21fd956a9e397bcb9f9dfe555911c06b364a2c1defb5e7f7a1b0330d", "contents": "trades"}, {"name": "ticks.csv", "format": "CSV", "sha256": "394e9204ceb0f326860633398aa5f9abcf494bdfd06cc2e908e78352fc82773c", "contents": "ticks"}]', '{"zone": "UTC", "cutoff": "00:00", "days_ahead": 1, "max_quote_age": "345600s", "negative_hazard": "allow", "history_interval": "86400s"}', '2026-12-24 21:36:01.999752+00', NULL, NULL),
	(0, 'live', '2026-12-24 21:35:50.712021+00', '4 days', '', '[]', '{}', NULL, '31122f7c-c254-4abf-b9a1-bb8c238bb5a6/2 34f824d4-35fc-4406-9756-1d792dd4b293/2', NULL);
INSERT INTO hazardline_store.valuation_closes VALUES
	(1, 0, 6, '2026-03-16 23:59:59.999999+00', 20553, '2026-03-16 09:00:00+00', '2026-03-16 09:00:00+00', 29216.70206113185, -23611.11111111111, 52827.81317224296, 52837.361331572305, 29226.250220461196, 0, 143.01154722368426, 1.2280446270227996, 1223.1900073244797, -0.23618494785409894, -3.7245908185049954, -7.819784163395525, -323.9358805183874, 6447172.186827757, 9947172.186827756, 10000000, 0, 0, NULL, '2026-03-16', 'ok', '', '1Y,5Y', '1Y,5Y', '{643.5755794623129,579.6144278621667}', '{-8529066.389560184,-1399769.4098960755}', '{-4.033454748576133,0.30886393007113794}', '{-41635.36081040375,681.9043087984477}', NULL, NULL, NULL, NULL, '2026-03-16'),
	(1, 0, 7, '2026-03-16 23:59:59.999999+00', NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, '2026-03-16', 'no_market', 'no credit quotes for DUNE in USD', '', '', '{}', '{}', '{}', '{}', NULL, NULL, NULL, NULL, '2026-03-16'),
	(1, 0, 8, '2026-03-16 23:59:59.999999+00', 20564, '2026-03-16 09:00:00+00', '2026-03-16 09:00:00+00', 90520.30128388983, -23611.111111111113, 114131.41239500094, 114160.99486660879, 90549.88375549768, -99967.33019372201, 124.9991047884443, 4.565111417249385, 4517.166823001353, -3.803948538990006, -29.127509400468146, -101.44653528450232, -328.00842572067165, 5976533.532489872, 9851533.532489872, 10000000, 0, 0, 124855.35639901692, '2026-03-16', 'ok', 'tenors are taken as on the run: the names file gives no series_start', '5Y', '1Y,5Y', '{4517.166823001353}', '{-10883645.270562902}', '{-5.22597765221826,-23.901531748249884}', '{4136.487609077959,-6466.480371768051}', '{"factor":1.0}', NULL, 'ACME	1Y,5Y
BOLT	5Y
CORE	5Y', '{2500000,1090.1338152277367,1533550.7965434897,2408550.7965434897,-24.326518223723223,1114.4603334514597,322390.2453389019,-2691422.794739163,2500000,1187.8498450304812,1540931.9244302823,2540931.9244302823,1187.8498450304812,0,-2733391.3604362947,0,5000000,2224.146636688101,2902050.811516099,4902050.8115161,2224.146636688101,0,-5434270.3575425465,0}', '2026-03-16'),
	(1, 0, 9, '2026-03-16 23:59:59.999999+00', 20553, '2026-03-16 09:00:00+00', '2026-03-16 09:00:00+00', 199082.77252890743, 0, 199082.77252890743, 199147.8337403972, 199147.8337403972, 0, 186.29935634155677, 4.59790828344081, 3628.417813569985, 18.91275124115885, -53.970245228951335, -223.0165885703378, -536.9337778302411, -199082.77252890743, -199082.77252890743, 7580209.023162427, 1184.5386313025015, 0, NULL, '2026-03-16', 'ok', '', '1Y,5Y', '1Y,5Y', '{-341.31587799310637,3969.7336915630917}', '{4523331.642953831,-9586910.745785013}', '{-7.440006606380775,-46.53023862257056}', '{-76611.82425696864,-102728.63587160505}', '{"vol_pct":60.0}', NULL, NULL, NULL, '2026-03-16'),
	(1, 0, 10, '2026-03-16 23:59:59.999999+00', 20553, '2026-03-16 09:00:00+00', '2026-03-16 09:00:00+00', 10089999.999999998, 140000, 9949999.999999998, 9953297.46072748, 10093297.46072748, 0, 222.04122285067237, NULL, -3021.6195877599002, 1.4790070805277642, -2892.066466176213, -173.3521135149907, 1666.6666666687036, -6589999.999999999, -10089999.999999998, -10000000, 0, 0, NULL, '2026-03-16', 'ok', '', '1Y,5Y', '1Y,5Y', '{-265.9962524641826,-2755.623335295718}', '{3525148.823292288,6654833.048531359}', '{-428.13191348219203,-2463.9345526940206}', '{-4394573.263111799,-5439831.021033924}', '{"clean_price":99.49999999999999,"spread_to_curve_bp":49.02869425187866,"yield_pct":6.167453400820913,"duration":2.8853803462947916,"convexity":10.249712720561455,"asset_swap_bp":226.76562916682747,"market_asset_swap_bp":224.74294268268332,"z_spread_bp":231.33705575252833,"cds_basis_bp":-48.10612853412267}', NULL, NULL, NULL, '2026-03-16'),
	(1, 0, 11, '2026-03-16 23:59:59.999999+00', NULL, '2026-03-16 09:00:00+00', '2026-03-16 09:00:00+00', 866863.9480120677, -23611.111111111113, 890475.0591231787, 890758.3544477217, 867147.2433366106, 0, 299.58227866684666, 4.461655370241232, 8836.292592795591, -9.797434639031987, -175.7264327139528, 7245.3507003789055, -674.3151086426036, 16176547.617797207, 27328574.822641097, 19741112.690049022, 0, -6062.800379201159, NULL, '2026-03-16', 'ok', 'tenors are taken as on the run: the names file gives no series_start', '1Y,5Y', '1Y,5Y', '{-46.566699887299805,8882.859292682891}', '{617131.0527558054,-21437295.18919766}', '{-31.33464481296682,-144.39178790098595}', '{-320598.18600179465,-318785.6293291229}', '{"attach_correlation_pct":49.55581734464122,"detach_correlation_pct":61.59820422288767,"outstanding":1.0,"leverage":1.9626914393812693}', '[{"point":"5Y 0-10","name":"IG","tenor":"5Y","attach_pct":0.0,"detach_pct":10.0,"corr01":0.0007363746540659463,"hedge":0.001309418078020097},{"point":"5Y 10-25","name":"IG","tenor":"5Y","attach_pct":10.0,"detach_pct":25.0,"corr01":-0.0013426546919860622,"hedge":-1.0313672492015888}]', 'ACME	1Y,5Y
BOLT	5Y
CORE	5Y', '{4471312.4947362635,1949.731579584917,3748907.709650873,9109524.940879432,-46.566699887299805,1996.2982794722168,617131.0527558054,-4821062.29643041,3104723.4501542025,1475.178107651268,3318114.967266344,9109524.940879432,1475.178107651268,0,-3394569.702078185,0,12165076.745158557,5411.382905559407,9109524.940879991,9109524.940882232,5411.382905559407,0,-13221663.190689063,0}', '2026-03-16'),
	(1, 0, 12, '2026-03-16 23:59:59.999999+00', NULL, '2026-03-16 09:00:00+00', '2026-03-16 09:00:00+00', 989581.4668143218, -23611.111111111113, 1013192.5779254329, 1013515.9779277582, 989904.8668166471, 0, 328.71260762972145, 4.429947586717596, 9765.41888440134, -13.99929780186021, -207.48185928807294, 7745.409101373446, -706.6000263497574, 15854965.384948723, 26960422.266223677, 21765495.81069788, 0, -4647.902141587449, NULL, '2026-03-16', 'ok', 'tenors are taken as on the run: the names file gives no series_start; it runs past the last quote that gaussian is fitted to, of 2030-12-20', '1Y,5Y', '1Y,5Y', '{-48.33290476651245,9813.75178916785}', '{640537.9052733534,-23636561.18036331}', '{-37.32692363338124,-170.1549356546917}', '{-382199.7284017232,-375665.05017122865}', '{"fit_error":0.061900848638819304,"outstanding":1.0,"leverage":2.1690662509312486}', NULL, 'ACME	1Y,5Y
BOLT	5Y
CORE	5Y', '{4827045.693166477,2104.850295108074,3642347.554812839,8986807.42207456,-48.33290476651245,2153.1831998745865,640537.9052733534,-5199939.5325668445,4151985.544636775,1972.7741543062364,3225810.408061323,8986807.42207456,1972.7741543062364,0,-4539600.566546618,0,12786464.57289463,5687.794434987029,8986807.42207456,8986807.42207456,5687.794434987029,0,-13897021.081249842,0}', '2026-03-16'),
	(1, 0, 6, '2026-03-17 23:59:59.999999+00', 20568, '2026-03-17 09:00:00+00', '2026-03-17 09:00:00+00', 85745.62621456815, -23888.88888888889, 109634.51510345704, 109662.537188194, 85773.6482993051, 0, 190.03388668241018, 1.2176161075489007, 1207.287093626842, -0.23288598779936365, -7.958662050761995, -31.302975258004153, -503.29505679277645, 6390365.4848965425, 9890365.484896544, 10000000, 0, 0, NULL, '2026-03-17', 'ok', '', '5Y', '1Y,5Y', '{1207.287093626842}', '{-2938268.609683857}', '{-5.2290044454698545,-2.7296576052921413}', '{-53786.63860238595,-6026.484537232283}', NULL, NULL, NULL, NULL, '2026-03-17'),
	(1, 0, 7, '2026-03-17 23:59:59.999999+00', NULL, NULL, NULL, 0, 0, 0, 0, 0, 0, NULL, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, NULL, '2026-03-17', 'defaulted', 'defaulted on 2026-03-17; settled on 2026-03-17 at 25', '', '', '{}', '{}', '{}', '{}', NULL, NULL, NULL, NULL, '2026-03-17'),
	(1, 0, 8, '2026-03-17 23:59:59.999999+00', 20565, '2026-03-16 09:00:00+00', '2026-03-16 09:00:00+00', 90192.29285816915, -23888.88888888889, 114081.18174705804, 114110.65702392833, 90221.76813503944, -99978.21894306886, 124.99913315152544, 4.563093312152521, 4515.194483274592, -3.8004095166091925, -29.099687799804013, -101.35188793350403, -321.28688375557266, 5967449.183979945, 9842449.183979945, 10000000, 0, 0, 133661.92713116578, '2026-03-17', 'ok', 'tenors are taken as on the run: the names file gives no series_start', '5Y', '1Y,5Y', '{4515.194483274592}', '{-10884232.486164678}', '{-5.227031444828946,-23.872656354975067}', '{4131.217710617295,-6462.691064815307}', '{"factor":1.0}', NULL, 'ACME	5Y
BOLT	5Y
CORE	5Y', '{2500000,1078.3555313164484,1524469.5579323794,2399469.557932379,1078.3555313164484,-2624477.8267508107,2500000,1187.3190620479904,1540934.1188214093,2540934.118821409,1187.3190620479904,-2733543.2106173723,5000000,2223.1518743034567,2902045.5072261565,4902045.507226157,2223.1518743034567,-5434554.162391578}', '2026-03-17'),
	(1, 0, 9, '2026-03-17 23:59:59.999999+00', 20568, '2026-03-17 09:00:00+00', '2026-03-16 09:00:00+00', 211062.45736609455, 0, 211062.45736609455, 211131.43359644242, 211131.43359644242, 0, 189.99416212817107, 4.56522688915548, 3673.9944920784915, 17.049429217192703, -60.85486576924853, -275.8213010391891, -316.88785979370334, -211062.45736609455, -211062.45736609455, 7756648.9487309065, 1121.8120265931982, 0, NULL, '2026-03-17', 'ok', '', '5Y', '1Y,5Y', '{3673.9944920784915}', '{-8941686.4846915}', '{-9.46117578115276,-51.39368998809577}', '{-97454.8723534499,-113465.98101684652}', '{"vol_pct":60.0}', NULL, NULL, NULL, '2026-03-17'),
	(1, 0, 10, '2026-03-17 23:59:59.999999+00', 20568, '2026-03-17 09:00:00+00', '2026-03-16 09:00:00+00', 10091666.66666667, 141666.66666666666, 9950000.000000004, 9953298.0054022, 10094964.672068866, 0, 222.044769622286, NULL, -3004.4084091014042, 1.4661636001350558, -2875.002663498353, -185.88812081388184, 1666.666666666483, -6591666.66666667, -10091666.66666667, -10000000, 0, 0, NULL, '2026-03-17', 'ok', '', '5Y', '1Y,5Y', '{-3004.4084091014042}', '{7312062.694725886}', '{-427.95351880179305,-2447.0491446965602}', '{-4392776.924856972,-5402547.119378731}', '{"clean_price":99.50000000000003,"spread_to_curve_bp":32.56571251800729,"yield_pct":6.167577012380736,"duration":2.8826832880878563,"convexity":10.232847456232138,"asset_swap_bp":226.7640409285722,"market_asset_swap_bp":224.7042519523423,"z_spread_bp":231.3339340292302,"cds_basis_bp":-32.03826628451766}', NULL, NULL, NULL, '2026-03-17'),
	(1, 0, 11, '2026-03-17 23:59:59.999999+00', NULL, '2026-03-17 09:00:00+00', '2026-03-16 09:00:00+00', 862733.174425763, -23888.88888888889, 886622.0633146518, 886904.0086824382, 863015.1197935493, 0, 299.0044801526402, 4.4552477320152795, 8696.370980342283, -9.554334074054653, -175.4633811493761, 6895.386055931207, -647.776473478856, 16177622.785181938, 27340133.810091283, 19480444.184660256, 0, -6059.143853061686, NULL, '2026-03-17', 'ok', 'tenors are taken as on the run: the names file gives no series_start', '5Y', '1Y,5Y', '{8696.370980342283}', '{-21027812.676667947}', '{-31.580455543509352,-143.88292560586675}', '{-323182.19149417663,-317661.90186431713}', '{"attach_correlation_pct":51.1769755160851,"detach_correlation_pct":62.34883793250086,"outstanding":1.0,"leverage":1.9373373069733202}', '[{"point":"5Y 0-10","name":"IG","tenor":"5Y","attach_pct":0.0,"detach_pct":10.0,"corr01":0.0007446375567550696,"hedge":0.0007199590089698171},{"point":"5Y 10-25","name":"IG","tenor":"5Y","attach_pct":10.0,"detach_pct":25.0,"corr01":-0.0013505519420612382,"hedge":-1.0283289873447536}]', 'ACME	5Y
BOLT	5Y
CORE	5Y', '{4469761.719122879,1927.9969093930697,3738629.0820338954,9113377.936693553,1927.9969093930697,-4692316.209079033,3108159.965392725,1476.151029922082,3325615.7664523656,9113377.936693553,1476.151029922082,-3398515.8283648044,11902522.500144655,5292.22304102713,9113377.936695676,9113377.93670418,5292.22304102713,-12936980.63922411}', '2026-03-17'),
	(1, 0, 12, '2026-03-17 23:59:59.999999+00', NULL, '2026-03-17 09:00:00+00', '2026-03-16 09:00:00+00', 977470.678351919, -23888.88888888889, 1001359.5672408079, 1001679.0093789774, 977790.1204900885, 0, 326.29687082340126, 4.4249474557185815, 9553.989425002193, -13.456029861184167, -204.72303116647072, 7361.049543373743, -682.2263900224667, 15876871.313603109, 26995921.298277598, 21351733.378404748, 0, -4721.384874403049, NULL, '2026-03-17', 'ok', 'tenors are taken as on the run: the names file gives no series_start; it runs past the last quote that gaussian is fitted to, of 2030-12-20', '5Y', '1Y,5Y', '{9553.989425002193}', '{-23056901.298162628}', '{-37.148299601799366,-167.57473156467134}', '{-380419.22800149856,-369968.2065059803}', '{"fit_error":0.05817254816988767,"outstanding":1.0,"leverage":2.1283935776572425}', NULL, 'ACME	5Y
BOLT	5Y
CORE	5Y', '{4771245.794921723,2058.039717689674,3638796.002351241,8998640.4327592,2058.039717689674,-5008811.517900044,4084902.0246038744,1940.0328161642435,3239434.8784926687,8998640.4327592,1940.0328161642435,-4466502.478157231,12495585.558879148,5555.916891148277,8998640.4327592,8998640.4327592,5555.916891148277,-13581587.302105354}', '2026-03-17'),
	(0, 0, 7, '2026-03-16 23:59:59.999999+00', NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, '2026-03-16', 'no_market', 'no credit quotes for DUNE in USD', '', '', '{}', '{}', '{}', '{}', NULL, NULL, NULL, NULL, '2026-03-16'),
	(0, 1, 6, '2026-03-16 23:59:59.999999+00', 20546, '2026-03-16 09:00:00+00', '2026-03-16 09:00:00+00', 29216.70206113185, -23611.11111111111, 52827.81317224296, 52837.361331572305, 29226.250220461196, 0, 143.01154722368426, 1.2280446270227996, 1223.1900073244797, -0.23618494785409894, -3.7245908185049954, -7.819784163395525, -323.9358805183874, 6447172.186827757, 9947172.186827756, 10000000, 0, 0, NULL, '2026-03-16', 'ok', '', '1Y,5Y', '1Y,5Y', '{643.5755794623129,579.6144278621667}', '{-8529066.389560184,-1399769.4098960755}', '{-4.033454748576133,0.30886393007113794}', '{-41635.36081040375,681.9043087984477}', NULL, NULL, NULL, NULL, '2026-03-16'),
	(0, 1, 10, '2026-03-16 23:59:59.999999+00', 20546, '2026-03-16 09:00:00+00', '2026-03-16 09:00:00+00', 10089999.999999998, 140000, 9949999.999999998, 9953297.46072748, 10093297.46072748, 0, 222.04122285067237, NULL, -3021.6195877599002, 1.4790070805277642, -2892.066466176213, -173.3521135149907, 1666.6666666687036, -6589999.999999999, -10089999.999999998, -10000000, 0, 0, NULL, '2026-03-16', 'ok', '', '1Y,5Y', '1Y,5Y', '{-265.9962524641826,-2755.623335295718}', '{3525148.823292288,6654833.048531359}', '{-428.13191348219203,-2463.9345526940206}', '{-4394573.263111799,-5439831.021033924}', '{"clean_price":99.49999999999999,"spread_to_curve_bp":49.02869425187866,"yield_pct":6.167453400820913,"duration":2.8853803462947916,"convexity":10.249712720561455,"asset_swap_bp":226.76562916682747,"market_asset_swap_bp":224.74294268268332,"z_spread_bp":231.33705575252833,"cds_basis_bp":-48.10612853412267}', NULL, NULL, NULL, '2026-03-16'),
	(0, 2, 8, '2026-03-16 23:59:59.999999+00', 20547, '2026-03-16 09:00:00+00', '2026-03-16 09:00:00+00', 90520.30128388983, -23611.111111111113, 114131.41239500094, 114160.99486660879, 90549.88375549768, -99967.33019372201, 124.9991047884443, 4.565111417249385, 4517.166823001353, -3.803948538990006, -29.127509400468146, -101.44653528450232, -328.00842572067165, 5976533.532489872, 9851533.532489872, 10000000, 0, 0, 124855.35639901692, '2026-03-16', 'ok', 'tenors are taken as on the run: the names file gives no series_start', '5Y', '1Y,5Y', '{4517.166823001353}', '{-10883645.270562902}', '{-5.22597765221826,-23.901531748249884}', '{4136.487609077959,-6466.480371768051}', '{"factor":1.0}', NULL, 'ACME	1Y,5Y
BOLT	5Y
CORE	5Y', '{2500000,1090.1338152277367,1533550.7965434897,2408550.7965434897,-24.326518223723223,1114.4603334514597,322390.2453389019,-2691422.794739163,2500000,1187.8498450304812,1540931.9244302823,2540931.9244302823,1187.8498450304812,0,-2733391.3604362947,0,5000000,2224.146636688101,2902050.811516099,4902050.8115161,2224.146636688101,0,-5434270.3575425465,0}', '2026-03-16'),
	(0, 7, 9, '2026-03-16 23:59:59.999999+00', 20546, '2026-03-16 09:00:00+00', '2026-03-16 09:00:00+00', 199082.77252890743, 0, 199082.77252890743, 199147.8337403972, 199147.8337403972, 0, 186.29935634155677, 4.59790828344081, 3628.417813569985, 18.91275124115885, -53.970245228951335, -223.0165885703378, -536.9337778302411, -199082.77252890743, -199082.77252890743, 7580209.023162427, 1184.5386313025015, 0, NULL, '2026-03-16', 'ok', '', '1Y,5Y', '1Y,5Y', '{-341.31587799310637,3969.7336915630917}', '{4523331.642953831,-9586910.745785013}', '{-7.440006606380775,-46.53023862257056}', '{-76611.82425696864,-102728.63587160505}', '{"vol_pct":60.0}', NULL, NULL, NULL, '2026-03-16'),
	(0, 4, 11, '2026-03-16 23:59:59.999999+00', NULL, '2026-03-16 09:00:00+00', '2026-03-16 09:00:00+00', 866863.9480120677, -23611.111111111113, 890475.0591231787, 890758.3544477217, 867147.2433366106, 0, 299.58227866684666, 4.461655370241232, 8836.292592795591, -9.797434639031987, -175.7264327139528, 7245.3507003789055, -674.3151086426036, 16176547.617797207, 27328574.822641097, 19741112.690049022, 0, -6062.800379201159, NULL, '2026-03-16', 'ok', 'tenors are taken as on the run: the names file gives no series_start', '1Y,5Y', '1Y,5Y', '{-46.566699887299805,8882.859292682891}', '{617131.0527558054,-21437295.18919766}', '{-31.33464481296682,-144.39178790098595}', '{-320598.18600179465,-318785.6293291229}', '{"attach_correlation_pct":49.55581734464122,"detach_correlation_pct":61.59820422288767,"outstanding":1.0,"leverage":1.9626914393812693}', '[{"point":"5Y 0-10","name":"IG","tenor":"5Y","attach_pct":0.0,"detach_pct":10.0,"corr01":0.0007363746540659463,"hedge":0.001309418078020097},{"point":"5Y 10-25","name":"IG","tenor":"5Y","attach_pct":10.0,"detach_pct":25.0,"corr01":-0.0013426546919860622,"hedge":-1.0313672492015888}]', 'ACME	1Y,5Y
BOLT	5Y
CORE	5Y', '{4471312.4947362635,1949.731579584917,3748907.709650873,9109524.940879432,-46.566699887299805,1996.2982794722168,617131.0527558054,-4821062.29643041,3104723.4501542025,1475.178107651268,3318114.967266344,9109524.940879432,1475.178107651268,0,-3394569.702078185,0,12165076.745158557,5411.382905559407,9109524.940879991,9109524.940882232,5411.382905559407,0,-13221663.190689063,0}', '2026-03-16'),
	(0, 10, 12, '2026-03-16 23:59:59.999999+00', NULL, '2026-03-16 09:00:00+00', '2026-03-16 09:00:00+00', 989581.4668143218, -23611.111111111113, 1013192.5779254329, 1013515.9779277582, 989904.8668166471, 0, 328.71260762972145, 4.429947586717596, 9765.41888440134, -13.99929780186021, -207.48185928807294, 7745.409101373446, -706.6000263497574, 15854965.384948723, 26960422.266223677, 21765495.81069788, 0, -4647.902141587449, NULL, '2026-03-16', 'ok', 'tenors are taken as on the run: the names file gives no series_start; it runs past the last quote that gaussian is fitted to, of 2030-12-20', '1Y,5Y', '1Y,5Y', '{-48.33290476651245,9813.75178916785}', '{640537.9052733534,-23636561.18036331}', '{-37.32692363338124,-170.1549356546917}', '{-382199.7284017232,-375665.05017122865}', '{"fit_error":0.061900848638819304,"outstanding":1.0,"leverage":2.1690662509312486}', NULL, 'ACME	1Y,5Y
BOLT	5Y
CORE	5Y', '{4827045.693166477,2104.850295108074,3642347.554812839,8986807.42207456,-48.33290476651245,2153.1831998745865,640537.9052733534,-5199939.5325668445,4151985.544636775,1972.7741543062364,3225810.408061323,8986807.42207456,1972.7741543062364,0,-4539600.566546618,0,12786464.57289463,5687.794434987029,8986807.42207456,8986807.42207456,5687.794434987029,0,-13897021.081249842,0}', '2026-03-16');
INSERT INTO hazardline_store.valuation_history_live_20260316 VALUES
	(0, 0, 7, '2026-03-16 00:00:00+00', NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, '2026-03-16', 'no_market', 'no credit quotes for DUNE in USD', '', '', '{}', '{}', '{}', '{}', NULL, NULL, NULL, NULL, '2026-03-16', '2026-03-16 00:00:00+00'),
	(0, 1, 6, '2026-03-16 09:00:00+00', 20546, '2026-03-16 09:00:00+00', '2026-03-16 09:00:00+00', 29216.70206113185, -23611.11111111111, 52827.81317224296, 52837.361331572305, 29226.250220461196, 0, 143.01154722368426, 1.2280446270227996, 1223.1900073244797, -0.23618494785409894, -3.7245908185049954, -7.819784163395525, -323.9358805183874, 6447172.186827757, 9947172.186827756, 10000000, 0, 0, NULL, '2026-03-16', 'ok', '', '1Y,5Y', '1Y,5Y', '{643.5755794623129,579.6144278621667}', '{-8529066.389560184,-1399769.4098960755}', '{-4.033454748576133,0.30886393007113794}', '{-41635.36081040375,681.9043087984477}', NULL, NULL, NULL, NULL, '2026-03-16', '2026-03-16 00:00:00+00'),
	(0, 1, 10, '2026-03-16 09:00:00+00', 20546, '2026-03-16 09:00:00+00', '2026-03-16 09:00:00+00', 10089999.999999998, 140000, 9949999.999999998, 9953297.46072748, 10093297.46072748, 0, 222.04122285067237, NULL, -3021.6195877599002, 1.4790070805277642, -2892.066466176213, -173.3521135149907, 1666.6666666687036, -6589999.999999999, -10089999.999999998, -10000000, 0, 0, NULL, '2026-03-16', 'ok', '', '1Y,5Y', '1Y,5Y', '{-265.9962524641826,-2755.623335295718}', '{3525148.823292288,6654833.048531359}', '{-428.13191348219203,-2463.9345526940206}', '{-4394573.263111799,-5439831.021033924}', '{"clean_price":99.49999999999999,"spread_to_curve_bp":49.02869425187866,"yield_pct":6.167453400820913,"duration":2.8853803462947916,"convexity":10.249712720561455,"asset_swap_bp":226.76562916682747,"market_asset_swap_bp":224.74294268268332,"z_spread_bp":231.33705575252833,"cds_basis_bp":-48.10612853412267}', NULL, NULL, NULL, '2026-03-16', '2026-03-16 00:00:00+00'),
	(0, 2, 8, '2026-03-16 09:00:00+00', 20547, '2026-03-16 09:00:00+00', '2026-03-16 09:00:00+00', 90520.30128388983, -23611.111111111113, 114131.41239500094, 114160.99486660879, 90549.88375549768, -99967.33019372201, 124.9991047884443, 4.565111417249385, 4517.166823001353, -3.803948538990006, -29.127509400468146, -101.44653528450232, -328.00842572067165, 5976533.532489872, 9851533.532489872, 10000000, 0, 0, 124855.35639901692, '2026-03-16', 'ok', 'tenors are taken as on the run: the names file gives no series_start', '5Y', '1Y,5Y', '{4517.166823001353}', '{-10883645.270562902}', '{-5.22597765221826,-23.901531748249884}', '{4136.487609077959,-6466.480371768051}', '{"factor":1.0}', NULL, 'ACME	1Y,5Y
BOLT	5Y
CORE	5Y', '{2500000,1090.1338152277367,1533550.7965434897,2408550.7965434897,-24.326518223723223,1114.4603334514597,322390.2453389019,-2691422.794739163,2500000,1187.8498450304812,1540931.9244302823,2540931.9244302823,1187.8498450304812,0,-2733391.3604362947,0,5000000,2224.146636688101,2902050.811516099,4902050.8115161,2224.146636688101,0,-5434270.3575425465,0}', '2026-03-16', '2026-03-16 00:00:00+00'),
	(0, 7, 9, '2026-03-16 09:00:00+00', 20546, '2026-03-16 09:00:00+00', '2026-03-16 09:00:00+00', 199082.77252890743, 0, 199082.77252890743, 199147.8337403972, 199147.8337403972, 0, 186.29935634155677, 4.59790828344081, 3628.417813569985, 18.91275124115885, -53.970245228951335, -223.0165885703378, -536.9337778302411, -199082.77252890743, -199082.77252890743, 7580209.023162427, 1184.5386313025015, 0, NULL, '2026-03-16', 'ok', '', '1Y,5Y', '1Y,5Y', '{-341.31587799310637,3969.7336915630917}', '{4523331.642953831,-9586910.745785013}', '{-7.440006606380775,-46.53023862257056}', '{-76611.82425696864,-102728.63587160505}', '{"vol_pct":60.0}', NULL, NULL, NULL, '2026-03-16', '2026-03-16 00:00:00+00'),
	(0, 4, 11, '2026-03-16 09:00:00+00', NULL, '2026-03-16 09:00:00+00', '2026-03-16 09:00:00+00', 866863.9480120677, -23611.111111111113, 890475.0591231787, 890758.3544477217, 867147.2433366106, 0, 299.58227866684666, 4.461655370241232, 8836.292592795591, -9.797434639031987, -175.7264327139528, 7245.3507003789055, -674.3151086426036, 16176547.617797207, 27328574.822641097, 19741112.690049022, 0, -6062.800379201159, NULL, '2026-03-16', 'ok', 'tenors are taken as on the run: the names file gives no series_start', '1Y,5Y', '1Y,5Y', '{-46.566699887299805,8882.859292682891}', '{617131.0527558054,-21437295.18919766}', '{-31.33464481296682,-144.39178790098595}', '{-320598.18600179465,-318785.6293291229}', '{"attach_correlation_pct":49.55581734464122,"detach_correlation_pct":61.59820422288767,"outstanding":1.0,"leverage":1.9626914393812693}', '[{"point":"5Y 0-10","name":"IG","tenor":"5Y","attach_pct":0.0,"detach_pct":10.0,"corr01":0.0007363746540659463,"hedge":0.001309418078020097},{"point":"5Y 10-25","name":"IG","tenor":"5Y","attach_pct":10.0,"detach_pct":25.0,"corr01":-0.0013426546919860622,"hedge":-1.0313672492015888}]', 'ACME	1Y,5Y
BOLT	5Y
CORE	5Y', '{4471312.4947362635,1949.731579584917,3748907.709650873,9109524.940879432,-46.566699887299805,1996.2982794722168,617131.0527558054,-4821062.29643041,3104723.4501542025,1475.178107651268,3318114.967266344,9109524.940879432,1475.178107651268,0,-3394569.702078185,0,12165076.745158557,5411.382905559407,9109524.940879991,9109524.940882232,5411.382905559407,0,-13221663.190689063,0}', '2026-03-16', '2026-03-16 00:00:00+00'),
	(0, 10, 12, '2026-03-16 09:00:00+00', NULL, '2026-03-16 09:00:00+00', '2026-03-16 09:00:00+00', 989581.4668143218, -23611.111111111113, 1013192.5779254329, 1013515.9779277582, 989904.8668166471, 0, 328.71260762972145, 4.429947586717596, 9765.41888440134, -13.99929780186021, -207.48185928807294, 7745.409101373446, -706.6000263497574, 15854965.384948723, 26960422.266223677, 21765495.81069788, 0, -4647.902141587449, NULL, '2026-03-16', 'ok', 'tenors are taken as on the run: the names file gives no series_start; it runs past the last quote that gaussian is fitted to, of 2030-12-20', '1Y,5Y', '1Y,5Y', '{-48.33290476651245,9813.75178916785}', '{640537.9052733534,-23636561.18036331}', '{-37.32692363338124,-170.1549356546917}', '{-382199.7284017232,-375665.05017122865}', '{"fit_error":0.061900848638819304,"outstanding":1.0,"leverage":2.1690662509312486}', NULL, 'ACME	1Y,5Y
BOLT	5Y
CORE	5Y', '{4827045.693166477,2104.850295108074,3642347.554812839,8986807.42207456,-48.33290476651245,2153.1831998745865,640537.9052733534,-5199939.5325668445,4151985.544636775,1972.7741543062364,3225810.408061323,8986807.42207456,1972.7741543062364,0,-4539600.566546618,0,12786464.57289463,5687.794434987029,8986807.42207456,8986807.42207456,5687.794434987029,0,-13897021.081249842,0}', '2026-03-16', '2026-03-16 00:00:00+00');
INSERT INTO hazardline_store.valuation_history_live_20260317 VALUES
	(0, 0, 7, '2026-03-17 10:00:00+00', NULL, NULL, NULL, 0, 0, 0, 0, 0, 0, NULL, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, NULL, '2026-03-17', 'defaulted', 'defaulted on 2026-03-17; settled on 2026-03-17 at 25', '', '', '{}', '{}', '{}', '{}', NULL, NULL, NULL, NULL, '2026-03-17', '2026-03-17 00:00:00+00'),
	(0, 1, 6, '2026-03-17 09:00:00+00', 20550, '2026-03-17 09:00:00+00', '2026-03-17 09:00:00+00', 85745.62621456815, -23888.88888888889, 109634.51510345704, 109662.537188194, 85773.6482993051, 0, 190.03388668241018, 1.2176161075489007, 1207.287093626842, -0.23288598779936365, -7.958662050761995, -31.302975258004153, -503.29505679277645, 6390365.4848965425, 9890365.484896544, 10000000, 0, 0, NULL, '2026-03-17', 'ok', '', '5Y', '1Y,5Y', '{1207.287093626842}', '{-2938268.609683857}', '{-5.2290044454698545,-2.7296576052921413}', '{-53786.63860238595,-6026.484537232283}', NULL, NULL, NULL, NULL, '2026-03-17', '2026-03-17 00:00:00+00'),
	(0, 1, 10, '2026-03-17 09:00:00+00', 20550, '2026-03-17 09:00:00+00', '2026-03-16 09:00:00+00', 10091666.66666667, 141666.66666666666, 9950000.000000004, 9953298.0054022, 10094964.672068866, 0, 222.044769622286, NULL, -3004.4084091014042, 1.4661636001350558, -2875.002663498353, -185.88812081388184, 1666.666666666483, -6591666.66666667, -10091666.66666667, -10000000, 0, 0, NULL, '2026-03-17', 'ok', '', '5Y', '1Y,5Y', '{-3004.4084091014042}', '{7312062.694725886}', '{-427.95351880179305,-2447.0491446965602}', '{-4392776.924856972,-5402547.119378731}', '{"clean_price":99.50000000000003,"spread_to_curve_bp":32.56571251800729,"yield_pct":6.167577012380736,"duration":2.8826832880878563,"convexity":10.232847456232138,"asset_swap_bp":226.7640409285722,"market_asset_swap_bp":224.7042519523423,"z_spread_bp":231.3339340292302,"cds_basis_bp":-32.03826628451766}', NULL, NULL, NULL, '2026-03-17', '2026-03-17 00:00:00+00'),
	(0, 7, 9, '2026-03-17 09:00:00+00', 20550, '2026-03-17 09:00:00+00', '2026-03-16 09:00:00+00', 211062.45736609455, 0, 211062.45736609455, 211131.43359644242, 211131.43359644242, 0, 189.99416212817107, 4.56522688915548, 3673.9944920784915, 17.049429217192703, -60.85486576924853, -275.8213010391891, -316.88785979370334, -211062.45736609455, -211062.45736609455, 7756648.9487309065, 1121.8120265931982, 0, NULL, '2026-03-17', 'ok', '', '5Y', '1Y,5Y', '{3673.9944920784915}', '{-8941686.4846915}', '{-9.46117578115276,-51.39368998809577}', '{-97454.8723534499,-113465.98101684652}', '{"vol_pct":60.0}', NULL, NULL, NULL, '2026-03-17', '2026-03-17 00:00:00+00'),
	(0, 2, 8, '2026-03-17 09:00:00+00', 20548, '2026-03-16 09:00:00+00', '2026-03-16 09:00:00+00', 90192.29285816915, -23888.88888888889, 114081.18174705804, 114110.65702392833, 90221.76813503944, -99978.21894306886, 124.99913315152544, 4.563093312152521, 4515.194483274592, -3.8004095166091925, -29.099687799804013, -101.35188793350403, -321.28688375557266, 5967449.183979945, 9842449.183979945, 10000000, 0, 0, 133661.92713116578, '2026-03-17', 'ok', 'tenors are taken as on the run: the names file gives no series_start', '5Y', '1Y,5Y', '{4515.194483274592}', '{-10884232.486164678}', '{-5.227031444828946,-23.872656354975067}', '{4131.217710617295,-6462.691064815307}', '{"factor":1.0}', NULL, 'ACME	5Y
BOLT	5Y
CORE	5Y', '{2500000,1078.3555313164484,1524469.5579323794,2399469.557932379,1078.3555313164484,-2624477.8267508107,2500000,1187.3190620479904,1540934.1188214093,2540934.118821409,1187.3190620479904,-2733543.2106173723,5000000,2223.1518743034567,2902045.5072261565,4902045.507226157,2223.1518743034567,-5434554.162391578}', '2026-03-17', '2026-03-17 00:00:00+00'),
	(0, 4, 11, '2026-03-17 09:00:00+00', NULL, '2026-03-17 09:00:00+00', '2026-03-16 09:00:00+00', 862733.174425763, -23888.88888888889, 886622.0633146518, 886904.0086824382, 863015.1197935493, 0, 299.0044801526402, 4.4552477320152795, 8696.370980342283, -9.554334074054653, -175.4633811493761, 6895.386055931207, -647.776473478856, 16177622.785181938, 27340133.810091283, 19480444.184660256, 0, -6059.143853061686, NULL, '2026-03-17', 'ok', 'tenors are taken as on the run: the names file gives no series_start', '5Y', '1Y,5Y', '{8696.370980342283}', '{-21027812.676667947}', '{-31.580455543509352,-143.88292560586675}', '{-323182.19149417663,-317661.90186431713}', '{"attach_correlation_pct":51.1769755160851,"detach_correlation_pct":62.34883793250086,"outstanding":1.0,"leverage":1.9373373069733202}', '[{"point":"5Y 0-10","name":"IG","tenor":"5Y","attach_pct":0.0,"detach_pct":10.0,"corr01":0.0007446375567550696,"hedge":0.0007199590089698171},{"point":"5Y 10-25","name":"IG","tenor":"5Y","attach_pct":10.0,"detach_pct":25.0,"corr01":-0.0013505519420612382,"hedge":-1.0283289873447536}]', 'ACME	5Y
BOLT	5Y
CORE	5Y', '{4469761.719122879,1927.9969093930697,3738629.0820338954,9113377.936693553,1927.9969093930697,-4692316.209079033,3108159.965392725,1476.151029922082,3325615.7664523656,9113377.936693553,1476.151029922082,-3398515.8283648044,11902522.500144655,5292.22304102713,9113377.936695676,9113377.93670418,5292.22304102713,-12936980.63922411}', '2026-03-17', '2026-03-17 00:00:00+00'),
	(0, 10, 12, '2026-03-17 09:00:00+00', NULL, '2026-03-17 09:00:00+00', '2026-03-16 09:00:00+00', 977470.678351919, -23888.88888888889, 1001359.5672408079, 1001679.0093789774, 977790.1204900885, 0, 326.29687082340126, 4.4249474557185815, 9553.989425002193, -13.456029861184167, -204.72303116647072, 7361.049543373743, -682.2263900224667, 15876871.313603109, 26995921.298277598, 21351733.378404748, 0, -4721.384874403049, NULL, '2026-03-17', 'ok', 'tenors are taken as on the run: the names file gives no series_start; it runs past the last quote that gaussian is fitted to, of 2030-12-20', '5Y', '1Y,5Y', '{9553.989425002193}', '{-23056901.298162628}', '{-37.148299601799366,-167.57473156467134}', '{-380419.22800149856,-369968.2065059803}', '{"fit_error":0.05817254816988767,"outstanding":1.0,"leverage":2.1283935776572425}', NULL, 'ACME	5Y
BOLT	5Y
CORE	5Y', '{4771245.794921723,2058.039717689674,3638796.002351241,8998640.4327592,2058.039717689674,-5008811.517900044,4084902.0246038744,1940.0328161642435,3239434.8784926687,8998640.4327592,1940.0328161642435,-4466502.478157231,12495585.558879148,5555.916891148277,8998640.4327592,8998640.4327592,5555.916891148277,-13581587.302105354}', '2026-03-17', '2026-03-17 00:00:00+00');
INSERT INTO hazardline_store.valuation_history_replays VALUES
	(1, 0, 6, '2026-03-16 09:00:00+00', 20553, '2026-03-16 09:00:00+00', '2026-03-16 09:00:00+00', 29216.70206113185, -23611.11111111111, 52827.81317224296, 52837.361331572305, 29226.250220461196, 0, 143.01154722368426, 1.2280446270227996, 1223.1900073244797, -0.23618494785409894, -3.7245908185049954, -7.819784163395525, -323.9358805183874, 6447172.186827757, 9947172.186827756, 10000000, 0, 0, NULL, '2026-03-16', 'ok', '', '1Y,5Y', '1Y,5Y', '{643.5755794623129,579.6144278621667}', '{-8529066.389560184,-1399769.4098960755}', '{-4.033454748576133,0.30886393007113794}', '{-41635.36081040375,681.9043087984477}', NULL, NULL, NULL, NULL, '2026-03-16', '2026-03-16 00:00:00+00'),
	(1, 0, 7, '2026-03-16 00:00:00+00', NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, '2026-03-16', 'no_market', 'no credit quotes for DUNE in USD', '', '', '{}', '{}', '{}', '{}', NULL, NULL, NULL, NULL, '2026-03-16', '2026-03-16 00:00:00+00'),
	(1, 0, 10, '2026-03-16 09:00:00+00', 20553, '2026-03-16 09:00:00+00', '2026-03-16 09:00:00+00', 10089999.999999998, 140000, 9949999.999999998, 9953297.46072748, 10093297.46072748, 0, 222.04122285067237, NULL, -3021.6195877599002, 1.4790070805277642, -2892.066466176213, -173.3521135149907, 1666.6666666687036, -6589999.999999999, -10089999.999999998, -10000000, 0, 0, NULL, '2026-03-16', 'ok', '', '1Y,5Y', '1Y,5Y', '{-265.9962524641826,-2755.623335295718}', '{3525148.823292288,6654833.048531359}', '{-428.13191348219203,-2463.9345526940206}', '{-4394573.263111799,-5439831.021033924}', '{"clean_price":99.49999999999999,"spread_to_curve_bp":49.02869425187866,"yield_pct":6.167453400820913,"duration":2.8853803462947916,"convexity":10.249712720561455,"asset_swap_bp":226.76562916682747,"market_asset_swap_bp":224.74294268268332,"z_spread_bp":231.33705575252833,"cds_basis_bp":-48.10612853412267}', NULL, NULL, NULL, '2026-03-16', '2026-03-16 00:00:00+00'),
	(1, 0, 9, '2026-03-16 09:00:00+00', 20553, '2026-03-16 09:00:00+00', '2026-03-16 09:00:00+00', 199082.77252890743, 0, 199082.77252890743, 199147.8337403972, 199147.8337403972, 0, 186.29935634155677, 4.59790828344081, 3628.417813569985, 18.91275124115885, -53.970245228951335, -223.0165885703378, -536.9337778302411, -199082.77252890743, -199082.77252890743, 7580209.023162427, 1184.5386313025015, 0, NULL, '2026-03-16', 'ok', '', '1Y,5Y', '1Y,5Y', '{-341.31587799310637,3969.7336915630917}', '{4523331.642953831,-9586910.745785013}', '{-7.440006606380775,-46.53023862257056}', '{-76611.82425696864,-102728.63587160505}', '{"vol_pct":60.0}', NULL, NULL, NULL, '2026-03-16', '2026-03-16 00:00:00+00'),
	(1, 0, 8, '2026-03-16 09:00:00+00', 20564, '2026-03-16 09:00:00+00', '2026-03-16 09:00:00+00', 90520.30128388983, -23611.111111111113, 114131.41239500094, 114160.99486660879, 90549.88375549768, -99967.33019372201, 124.9991047884443, 4.565111417249385, 4517.166823001353, -3.803948538990006, -29.127509400468146, -101.44653528450232, -328.00842572067165, 5976533.532489872, 9851533.532489872, 10000000, 0, 0, 124855.35639901692, '2026-03-16', 'ok', 'tenors are taken as on the run: the names file gives no series_start', '5Y', '1Y,5Y', '{4517.166823001353}', '{-10883645.270562902}', '{-5.22597765221826,-23.901531748249884}', '{4136.487609077959,-6466.480371768051}', '{"factor":1.0}', NULL, 'ACME	1Y,5Y
BOLT	5Y
CORE	5Y', '{2500000,1090.1338152277367,1533550.7965434897,2408550.7965434897,-24.326518223723223,1114.4603334514597,322390.2453389019,-2691422.794739163,2500000,1187.8498450304812,1540931.9244302823,2540931.9244302823,1187.8498450304812,0,-2733391.3604362947,0,5000000,2224.146636688101,2902050.811516099,4902050.8115161,2224.146636688101,0,-5434270.3575425465,0}', '2026-03-16', '2026-03-16 00:00:00+00'),
	(1, 0, 11, '2026-03-16 09:00:00+00', NULL, '2026-03-16 09:00:00+00', '2026-03-16 09:00:00+00', 866863.9480120677, -23611.111111111113, 890475.0591231787, 890758.3544477217, 867147.2433366106, 0, 299.58227866684666, 4.461655370241232, 8836.292592795591, -9.797434639031987, -175.7264327139528, 7245.3507003789055, -674.3151086426036, 16176547.617797207, 27328574.822641097, 19741112.690049022, 0, -6062.800379201159, NULL, '2026-03-16', 'ok', 'tenors are taken as on the run: the names file gives no series_start', '1Y,5Y', '1Y,5Y', '{-46.566699887299805,8882.859292682891}', '{617131.0527558054,-21437295.18919766}', '{-31.33464481296682,-144.39178790098595}', '{-320598.18600179465,-318785.6293291229}', '{"attach_correlation_pct":49.55581734464122,"detach_correlation_pct":61.59820422288767,"outstanding":1.0,"leverage":1.9626914393812693}', '[{"point":"5Y 0-10","name":"IG","tenor":"5Y","attach_pct":0.0,"detach_pct":10.0,"corr01":0.0007363746540659463,"hedge":0.001309418078020097},{"point":"5Y 10-25","name":"IG","tenor":"5Y","attach_pct":10.0,"detach_pct":25.0,"corr01":-0.0013426546919860622,"hedge":-1.0313672492015888}]', 'ACME	1Y,5Y
BOLT	5Y
CORE	5Y', '{4471312.4947362635,1949.731579584917,3748907.709650873,9109524.940879432,-46.566699887299805,1996.2982794722168,617131.0527558054,-4821062.29643041,3104723.4501542025,1475.178107651268,3318114.967266344,9109524.940879432,1475.178107651268,0,-3394569.702078185,0,12165076.745158557,5411.382905559407,9109524.940879991,9109524.940882232,5411.382905559407,0,-13221663.190689063,0}', '2026-03-16', '2026-03-16 00:00:00+00'),
	(1, 0, 12, '2026-03-16 09:00:00+00', NULL, '2026-03-16 09:00:00+00', '2026-03-16 09:00:00+00', 989581.4668143218, -23611.111111111113, 1013192.5779254329, 1013515.9779277582, 989904.8668166471, 0, 328.71260762972145, 4.429947586717596, 9765.41888440134, -13.99929780186021, -207.48185928807294, 7745.409101373446, -706.6000263497574, 15854965.384948723, 26960422.266223677, 21765495.81069788, 0, -4647.902141587449, NULL, '2026-03-16', 'ok', 'tenors are taken as on the run: the names file gives no series_start; it runs past the last quote that gaussian is fitted to, of 2030-12-20', '1Y,5Y', '1Y,5Y', '{-48.33290476651245,9813.75178916785}', '{640537.9052733534,-23636561.18036331}', '{-37.32692363338124,-170.1549356546917}', '{-382199.7284017232,-375665.05017122865}', '{"fit_error":0.061900848638819304,"outstanding":1.0,"leverage":2.1690662509312486}', NULL, 'ACME	1Y,5Y
BOLT	5Y
CORE	5Y', '{4827045.693166477,2104.850295108074,3642347.554812839,8986807.42207456,-48.33290476651245,2153.1831998745865,640537.9052733534,-5199939.5325668445,4151985.544636775,1972.7741543062364,3225810.408061323,8986807.42207456,1972.7741543062364,0,-4539600.566546618,0,12786464.57289463,5687.794434987029,8986807.42207456,8986807.42207456,5687.794434987029,0,-13897021.081249842,0}', '2026-03-16', '2026-03-16 00:00:00+00'),
	(1, 0, 6, '2026-03-17 09:00:00+00', 20568, '2026-03-17 09:00:00+00', '2026-03-17 09:00:00+00', 85745.62621456815, -23888.88888888889, 109634.51510345704, 109662.537188194, 85773.6482993051, 0, 190.03388668241018, 1.2176161075489007, 1207.287093626842, -0.23288598779936365, -7.958662050761995, -31.302975258004153, -503.29505679277645, 6390365.4848965425, 9890365.484896544, 10000000, 0, 0, NULL, '2026-03-17', 'ok', '', '5Y', '1Y,5Y', '{1207.287093626842}', '{-2938268.609683857}', '{-5.2290044454698545,-2.7296576052921413}', '{-53786.63860238595,-6026.484537232283}', NULL, NULL, NULL, NULL, '2026-03-17', '2026-03-17 00:00:00+00'),
	(1, 0, 7, '2026-03-17 10:00:00+00', NULL, NULL, NULL, 0, 0, 0, 0, 0, 0, NULL, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, NULL, '2026-03-17', 'defaulted', 'defaulted on 2026-03-17; settled on 2026-03-17 at 25', '', '', '{}', '{}', '{}', '{}', NULL, NULL, NULL, NULL, '2026-03-17', '2026-03-17 00:00:00+00'),
	(1, 0, 10, '2026-03-17 09:00:00+00', 20568, '2026-03-17 09:00:00+00', '2026-03-16 09:00:00+00', 10091666.66666667, 141666.66666666666, 9950000.000000004, 9953298.0054022, 10094964.672068866, 0, 222.044769622286, NULL, -3004.4084091014042, 1.4661636001350558, -2875.002663498353, -185.88812081388184, 1666.666666666483, -6591666.66666667, -10091666.66666667, -10000000, 0, 0, NULL, '2026-03-17', 'ok', '', '5Y', '1Y,5Y', '{-3004.4084091014042}', '{7312062.694725886}', '{-427.95351880179305,-2447.0491446965602}', '{-4392776.924856972,-5402547.119378731}', '{"clean_price":99.50000000000003,"spread_to_curve_bp":32.56571251800729,"yield_pct":6.167577012380736,"duration":2.8826832880878563,"convexity":10.232847456232138,"asset_swap_bp":226.7640409285722,"market_asset_swap_bp":224.7042519523423,"z_spread_bp":231.3339340292302,"cds_basis_bp":-32.03826628451766}', NULL, NULL, NULL, '2026-03-17', '2026-03-17 00:00:00+00'),
	(1, 0, 9, '2026-03-17 09:00:00+00', 20568, '2026-03-17 09:00:00+00', '2026-03-16 09:00:00+00', 211062.45736609455, 0, 211062.45736609455, 211131.43359644242, 211131.43359644242, 0, 189.99416212817107, 4.56522688915548, 3673.9944920784915, 17.049429217192703, -60.85486576924853, -275.8213010391891, -316.88785979370334, -211062.45736609455, -211062.45736609455, 7756648.9487309065, 1121.8120265931982, 0, NULL, '2026-03-17', 'ok', '', '5Y', '1Y,5Y', '{3673.9944920784915}', '{-8941686.4846915}', '{-9.46117578115276,-51.39368998809577}', '{-97454.8723534499,-113465.98101684652}', '{"vol_pct":60.0}', NULL, NULL, NULL, '2026-03-17', '2026-03-17 00:00:00+00'),
	(1, 0, 8, '2026-03-17 09:00:00+00', 20565, '2026-03-16 09:00:00+00', '2026-03-16 09:00:00+00', 90192.29285816915, -23888.88888888889, 114081.18174705804, 114110.65702392833, 90221.76813503944, -99978.21894306886, 124.99913315152544, 4.563093312152521, 4515.194483274592, -3.8004095166091925, -29.099687799804013, -101.35188793350403, -321.28688375557266, 5967449.183979945, 9842449.183979945, 10000000, 0, 0, 133661.92713116578, '2026-03-17', 'ok', 'tenors are taken as on the run: the names file gives no series_start', '5Y', '1Y,5Y', '{4515.194483274592}', '{-10884232.486164678}', '{-5.227031444828946,-23.872656354975067}', '{4131.217710617295,-6462.691064815307}', '{"factor":1.0}', NULL, 'ACME	5Y
BOLT	5Y
CORE	5Y', '{2500000,1078.3555313164484,1524469.5579323794,2399469.557932379,1078.3555313164484,-2624477.8267508107,2500000,1187.3190620479904,1540934.1188214093,2540934.118821409,1187.3190620479904,-2733543.2106173723,5000000,2223.1518743034567,2902045.5072261565,4902045.507226157,2223.1518743034567,-5434554.162391578}', '2026-03-17', '2026-03-17 00:00:00+00'),
	(1, 0, 11, '2026-03-17 09:00:00+00', NULL, '2026-03-17 09:00:00+00', '2026-03-16 09:00:00+00', 862733.174425763, -23888.88888888889, 886622.0633146518, 886904.0086824382, 863015.1197935493, 0, 299.0044801526402, 4.4552477320152795, 8696.370980342283, -9.554334074054653, -175.4633811493761, 6895.386055931207, -647.776473478856, 16177622.785181938, 27340133.810091283, 19480444.184660256, 0, -6059.143853061686, NULL, '2026-03-17', 'ok', 'tenors are taken as on the run: the names file gives no series_start', '5Y', '1Y,5Y', '{8696.370980342283}', '{-21027812.676667947}', '{-31.580455543509352,-143.88292560586675}', '{-323182.19149417663,-317661.90186431713}', '{"attach_correlation_pct":51.1769755160851,"detach_correlation_pct":62.34883793250086,"outstanding":1.0,"leverage":1.9373373069733202}', '[{"point":"5Y 0-10","name":"IG","tenor":"5Y","attach_pct":0.0,"detach_pct":10.0,"corr01":0.0007446375567550696,"hedge":0.0007199590089698171},{"point":"5Y 10-25","name":"IG","tenor":"5Y","attach_pct":10.0,"detach_pct":25.0,"corr01":-0.0013505519420612382,"hedge":-1.0283289873447536}]', 'ACME	5Y
BOLT	5Y
CORE	5Y', '{4469761.719122879,1927.9969093930697,3738629.0820338954,9113377.936693553,1927.9969093930697,-4692316.209079033,3108159.965392725,1476.151029922082,3325615.7664523656,9113377.936693553,1476.151029922082,-3398515.8283648044,11902522.500144655,5292.22304102713,9113377.936695676,9113377.93670418,5292.22304102713,-12936980.63922411}', '2026-03-17', '2026-03-17 00:00:00+00'),
	(1, 0, 12, '2026-03-17 09:00:00+00', NULL, '2026-03-17 09:00:00+00', '2026-03-16 09:00:00+00', 977470.678351919, -23888.88888888889, 1001359.5672408079, 1001679.0093789774, 977790.1204900885, 0, 326.29687082340126, 4.4249474557185815, 9553.989425002193, -13.456029861184167, -204.72303116647072, 7361.049543373743, -682.2263900224667, 15876871.313603109, 26995921.298277598, 21351733.378404748, 0, -4721.384874403049, NULL, '2026-03-17', 'ok', 'tenors are taken as on the run: the names file gives no series_start; it runs past the last quote that gaussian is fitted to, of 2030-12-20', '5Y', '1Y,5Y', '{9553.989425002193}', '{-23056901.298162628}', '{-37.148299601799366,-167.57473156467134}', '{-380419.22800149856,-369968.2065059803}', '{"fit_error":0.05817254816988767,"outstanding":1.0,"leverage":2.1283935776572425}', NULL, 'ACME	5Y
BOLT	5Y
CORE	5Y', '{4771245.794921723,2058.039717689674,3638796.002351241,8998640.4327592,2058.039717689674,-5008811.517900044,4084902.0246038744,1940.0328161642435,3239434.8784926687,8998640.4327592,1940.0328161642435,-4466502.478157231,12495585.558879148,5555.916891148277,8998640.4327592,8998640.4327592,5555.916891148277,-13581587.302105354}', '2026-03-17', '2026-03-17 00:00:00+00');
INSERT INTO hazardline_store.valuations VALUES
	(1, 0, 6, '2026-03-17 09:00:00+00', 20568, '2026-03-17 09:00:00+00', '2026-03-17 09:00:00+00', 85745.62621456815, -23888.88888888889, 109634.51510345704, 109662.537188194, 85773.6482993051, 0, 190.03388668241018, 1.2176161075489007, 1207.287093626842, -0.23288598779936365, -7.958662050761995, -31.302975258004153, -503.29505679277645, 6390365.4848965425, 9890365.484896544, 10000000, 0, 0, NULL, '2026-03-17', 'ok', '', '5Y', '1Y,5Y', '{1207.287093626842}', '{-2938268.609683857}', '{-5.2290044454698545,-2.7296576052921413}', '{-53786.63860238595,-6026.484537232283}', NULL, NULL, NULL, NULL),
	(1, 0, 11, '2026-03-17 09:00:00+00', NULL, '2026-03-17 09:00:00+00', '2026-03-16 09:00:00+00', 862733.174425763, -23888.88888888889, 886622.0633146518, 886904.0086824382, 863015.1197935493, 0, 299.0044801526402, 4.4552477320152795, 8696.370980342283, -9.554334074054653, -175.4633811493761, 6895.386055931207, -647.776473478856, 16177622.785181938, 27340133.810091283, 19480444.184660256, 0, -6059.143853061686, NULL, '2026-03-17', 'ok', 'tenors are taken as on the run: the names file gives no series_start', '5Y', '1Y,5Y', '{8696.370980342283}', '{-21027812.676667947}', '{-31.580455543509352,-143.88292560586675}', '{-323182.19149417663,-317661.90186431713}', '{"attach_correlation_pct":51.1769755160851,"detach_correlation_pct":62.34883793250086,"outstanding":1.0,"leverage":1.9373373069733202}', '[{"point":"5Y 0-10","name":"IG","tenor":"5Y","attach_pct":0.0,"detach_pct":10.0,"corr01":0.0007446375567550696,"hedge":0.0007199590089698171},{"point":"5Y 10-25","name":"IG","tenor":"5Y","attach_pct":10.0,"detach_pct":25.0,"corr01":-0.0013505519420612382,"hedge":-1.0283289873447536}]', 'ACME	5Y
BOLT	5Y
CORE	5Y', '{4469761.719122879,1927.9969093930697,3738629.0820338954,9113377.936693553,1927.9969093930697,-4692316.209079033,3108159.965392725,1476.151029922082,3325615.7664523656,9113377.936693553,1476.151029922082,-3398515.8283648044,11902522.500144655,5292.22304102713,9113377.936695676,9113377.93670418,5292.22304102713,-12936980.63922411}'),
	(1, 0, 8, '2026-03-17 09:00:00+00', 20565, '2026-03-16 09:00:00+00', '2026-03-16 09:00:00+00', 90192.29285816915, -23888.88888888889, 114081.18174705804, 114110.65702392833, 90221.76813503944, -99978.21894306886, 124.99913315152544, 4.563093312152521, 4515.194483274592, -3.8004095166091925, -29.099687799804013, -101.35188793350403, -321.28688375557266, 5967449.183979945, 9842449.183979945, 10000000, 0, 0, 133661.92713116578, '2026-03-17', 'ok', 'tenors are taken as on the run: the names file gives no series_start', '5Y', '1Y,5Y', '{4515.194483274592}', '{-10884232.486164678}', '{-5.227031444828946,-23.872656354975067}', '{4131.217710617295,-6462.691064815307}', '{"factor":1.0}', NULL, 'ACME	5Y
BOLT	5Y
CORE	5Y', '{2500000,1078.3555313164484,1524469.5579323794,2399469.557932379,1078.3555313164484,-2624477.8267508107,2500000,1187.3190620479904,1540934.1188214093,2540934.118821409,1187.3190620479904,-2733543.2106173723,5000000,2223.1518743034567,2902045.5072261565,4902045.507226157,2223.1518743034567,-5434554.162391578}'),
	(1, 0, 7, '2026-03-17 10:00:00+00', NULL, NULL, NULL, 0, 0, 0, 0, 0, 0, NULL, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, NULL, '2026-03-17', 'defaulted', 'defaulted on 2026-03-17; settled on 2026-03-17 at 25', '', '', '{}', '{}', '{}', '{}', NULL, NULL, NULL, NULL),
	(1, 0, 10, '2026-03-17 09:00:00+00', 20568, '2026-03-17 09:00:00+00', '2026-03-16 09:00:00+00', 10091666.66666667, 141666.66666666666, 9950000.000000004, 9953298.0054022, 10094964.672068866, 0, 222.044769622286, NULL, -3004.4084091014042, 1.4661636001350558, -2875.002663498353, -185.88812081388184, 1666.666666666483, -6591666.66666667, -10091666.66666667, -10000000, 0, 0, NULL, '2026-03-17', 'ok', '', '5Y', '1Y,5Y', '{-3004.4084091014042}', '{7312062.694725886}', '{-427.95351880179305,-2447.0491446965602}', '{-4392776.924856972,-5402547.119378731}', '{"clean_price":99.50000000000003,"spread_to_curve_bp":32.56571251800729,"yield_pct":6.167577012380736,"duration":2.8826832880878563,"convexity":10.232847456232138,"asset_swap_bp":226.7640409285722,"market_asset_swap_bp":224.7042519523423,"z_spread_bp":231.3339340292302,"cds_basis_bp":-32.03826628451766}', NULL, NULL, NULL),
	(1, 0, 9, '2026-03-17 09:00:00+00', 20568, '2026-03-17 09:00:00+00', '2026-03-16 09:00:00+00', 211062.45736609455, 0, 211062.45736609455, 211131.43359644242, 211131.43359644242, 0, 189.99416212817107, 4.56522688915548, 3673.9944920784915, 17.049429217192703, -60.85486576924853, -275.8213010391891, -316.88785979370334, -211062.45736609455, -211062.45736609455, 7756648.9487309065, 1121.8120265931982, 0, NULL, '2026-03-17', 'ok', '', '5Y', '1Y,5Y', '{3673.9944920784915}', '{-8941686.4846915}', '{-9.46117578115276,-51.39368998809577}', '{-97454.8723534499,-113465.98101684652}', '{"vol_pct":60.0}', NULL, NULL, NULL),
	(1, 0, 12, '2026-03-17 09:00:00+00', NULL, '2026-03-17 09:00:00+00', '2026-03-16 09:00:00+00', 977470.678351919, -23888.88888888889, 1001359.5672408079, 1001679.0093789774, 977790.1204900885, 0, 326.29687082340126, 4.4249474557185815, 9553.989425002193, -13.456029861184167, -204.72303116647072, 7361.049543373743, -682.2263900224667, 15876871.313603109, 26995921.298277598, 21351733.378404748, 0, -4721.384874403049, NULL, '2026-03-17', 'ok', 'tenors are taken as on the run: the names file gives no series_start; it runs past the last quote that gaussian is fitted to, of 2030-12-20', '5Y', '1Y,5Y', '{9553.989425002193}', '{-23056901.298162628}', '{-37.148299601799366,-167.57473156467134}', '{-380419.22800149856,-369968.2065059803}', '{"fit_error":0.05817254816988767,"outstanding":1.0,"leverage":2.1283935776572425}', NULL, 'ACME	5Y
BOLT	5Y
CORE	5Y', '{4771245.794921723,2058.039717689674,3638796.002351241,8998640.4327592,2058.039717689674,-5008811.517900044,4084902.0246038744,1940.0328161642435,3239434.8784926687,8998640.4327592,1940.0328161642435,-4466502.478157231,12495585.558879148,5555.916891148277,8998640.4327592,8998640.4327592,5555.916891148277,-13581587.302105354}'),
	(0, 0, 7, '2026-03-17 10:00:00+00', NULL, NULL, NULL, 0, 0, 0, 0, 0, 0, NULL, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, NULL, '2026-03-17', 'defaulted', 'defaulted on 2026-03-17; settled on 2026-03-17 at 25', '', '', '{}', '{}', '{}', '{}', NULL, NULL, NULL, NULL),
	(0, 1, 6, '2026-03-17 09:00:00+00', 20550, '2026-03-17 09:00:00+00', '2026-03-17 09:00:00+00', 85745.62621456815, -23888.88888888889, 109634.51510345704, 109662.537188194, 85773.6482993051, 0, 190.03388668241018, 1.2176161075489007, 1207.287093626842, -0.23288598779936365, -7.958662050761995, -31.302975258004153, -503.29505679277645, 6390365.4848965425, 9890365.484896544, 10000000, 0, 0, NULL, '2026-03-17', 'ok', '', '5Y', '1Y,5Y', '{1207.287093626842}', '{-2938268.609683857}', '{-5.2290044454698545,-2.7296576052921413}', '{-53786.63860238595,-6026.484537232283}', NULL, NULL, NULL, NULL),
	(0, 1, 10, '2026-03-17 09:00:00+00', 20550, '2026-03-17 09:00:00+00', '2026-03-16 09:00:00+00', 10091666.66666667, 141666.66666666666, 9950000.000000004, 9953298.0054022, 10094964.672068866, 0, 222.044769622286, NULL, -3004.4084091014042, 1.4661636001350558, -2875.002663498353, -185.88812081388184, 1666.666666666483, -6591666.66666667, -10091666.66666667, -10000000, 0, 0, NULL, '2026-03-17', 'ok', '', '5Y', '1Y,5Y', '{-3004.4084091014042}', '{7312062.694725886}', '{-427.95351880179305,-2447.0491446965602}', '{-4392776.924856972,-5402547.119378731}', '{"clean_price":99.50000000000003,"spread_to_curve_bp":32.56571251800729,"yield_pct":6.167577012380736,"duration":2.8826832880878563,"convexity":10.232847456232138,"asset_swap_bp":226.7640409285722,"market_asset_swap_bp":224.7042519523423,"z_spread_bp":231.3339340292302,"cds_basis_bp":-32.03826628451766}', NULL, NULL, NULL),
	(0, 7, 9, '2026-03-17 09:00:00+00', 20550, '2026-03-17 09:00:00+00', '2026-03-16 09:00:00+00', 211062.45736609455, 0, 211062.45736609455, 211131.43359644242, 211131.43359644242, 0, 189.99416212817107, 4.56522688915548, 3673.9944920784915, 17.049429217192703, -60.85486576924853, -275.8213010391891, -316.88785979370334, -211062.45736609455, -211062.45736609455, 7756648.9487309065, 1121.8120265931982, 0, NULL, '2026-03-17', 'ok', '', '5Y', '1Y,5Y', '{3673.9944920784915}', '{-8941686.4846915}', '{-9.46117578115276,-51.39368998809577}', '{-97454.8723534499,-113465.98101684652}', '{"vol_pct":60.0}', NULL, NULL, NULL),
	(0, 2, 8, '2026-03-17 09:00:00+00', 20548, '2026-03-16 09:00:00+00', '2026-03-16 09:00:00+00', 90192.29285816915, -23888.88888888889, 114081.18174705804, 114110.65702392833, 90221.76813503944, -99978.21894306886, 124.99913315152544, 4.563093312152521, 4515.194483274592, -3.8004095166091925, -29.099687799804013, -101.35188793350403, -321.28688375557266, 5967449.183979945, 9842449.183979945, 10000000, 0, 0, 133661.92713116578, '2026-03-17', 'ok', 'tenors are taken as on the run: the names file gives no series_start', '5Y', '1Y,5Y', '{4515.194483274592}', '{-10884232.486164678}', '{-5.227031444828946,-23.872656354975067}', '{4131.217710617295,-6462.691064815307}', '{"factor":1.0}', NULL, 'ACME	5Y
BOLT	5Y
CORE	5Y', '{2500000,1078.3555313164484,1524469.5579323794,2399469.557932379,1078.3555313164484,-2624477.8267508107,2500000,1187.3190620479904,1540934.1188214093,2540934.118821409,1187.3190620479904,-2733543.2106173723,5000000,2223.1518743034567,2902045.5072261565,4902045.507226157,2223.1518743034567,-5434554.162391578}'),
	(0, 4, 11, '2026-03-17 09:00:00+00', NULL, '2026-03-17 09:00:00+00', '2026-03-16 09:00:00+00', 862733.174425763, -23888.88888888889, 886622.0633146518, 886904.0086824382, 863015.1197935493, 0, 299.0044801526402, 4.4552477320152795, 8696.370980342283, -9.554334074054653, -175.4633811493761, 6895.386055931207, -647.776473478856, 16177622.785181938, 27340133.810091283, 19480444.184660256, 0, -6059.143853061686, NULL, '2026-03-17', 'ok', 'tenors are taken as on the run: the names file gives no series_start', '5Y', '1Y,5Y', '{8696.370980342283}', '{-21027812.676667947}', '{-31.580455543509352,-143.88292560586675}', '{-323182.19149417663,-317661.90186431713}', '{"attach_correlation_pct":51.1769755160851,"detach_correlation_pct":62.34883793250086,"outstanding":1.0,"leverage":1.9373373069733202}', '[{"point":"5Y 0-10","name":"IG","tenor":"5Y","attach_pct":0.0,"detach_pct":10.0,"corr01":0.0007446375567550696,"hedge":0.0007199590089698171},{"point":"5Y 10-25","name":"IG","tenor":"5Y","attach_pct":10.0,"detach_pct":25.0,"corr01":-0.0013505519420612382,"hedge":-1.0283289873447536}]', 'ACME	5Y
BOLT	5Y
CORE	5Y', '{4469761.719122879,1927.9969093930697,3738629.0820338954,9113377.936693553,1927.9969093930697,-4692316.209079033,3108159.965392725,1476.151029922082,3325615.7664523656,9113377.936693553,1476.151029922082,-3398515.8283648044,11902522.500144655,5292.22304102713,9113377.936695676,9113377.93670418,5292.22304102713,-12936980.63922411}'),
	(0, 10, 12, '2026-03-17 09:00:00+00', NULL, '2026-03-17 09:00:00+00', '2026-03-16 09:00:00+00', 977470.678351919, -23888.88888888889, 1001359.5672408079, 1001679.0093789774, 977790.1204900885, 0, 326.29687082340126, 4.4249474557185815, 9553.989425002193, -13.456029861184167, -204.72303116647072, 7361.049543373743, -682.2263900224667, 15876871.313603109, 26995921.298277598, 21351733.378404748, 0, -4721.384874403049, NULL, '2026-03-17', 'ok', 'tenors are taken as on the run: the names file gives no series_start; it runs past the last quote that gaussian is fitted to, of 2030-12-20', '5Y', '1Y,5Y', '{9553.989425002193}', '{-23056901.298162628}', '{-37.148299601799366,-167.57473156467134}', '{-380419.22800149856,-369968.2065059803}', '{"fit_error":0.05817254816988767,"outstanding":1.0,"leverage":2.1283935776572425}', NULL, 'ACME	5Y
BOLT	5Y
CORE	5Y', '{4771245.794921723,2058.039717689674,3638796.002351241,8998640.4327592,2058.039717689674,-5008811.517900044,4084902.0246038744,1940.0328161642435,3239434.8784926687,8998640.4327592,1940.0328161642435,-4466502.478157231,12495585.558879148,5555.916891148277,8998640.4327592,8998640.4327592,5555.916891148277,-13581587.302105354}');
INSERT INTO public.hazardline_revision VALUES
	('0002');
SELECT pg_catalog.setval('hazardline_store.limit_breaches_id_seq', 2, true);
SELECT pg_catalog.setval('hazardline_store.rejections_id_seq', 2, true);
SELECT pg_catalog.setval('hazardline_store.runs_id_seq', 1, true);
ALTER TABLE ONLY hazardline_store.bookings
    ADD CONSTRAINT bookings_pkey PRIMARY KEY (run_id, id);
ALTER TABLE ONLY hazardline_store.cash_flows
    ADD CONSTRAINT cash_flows_pkey PRIMARY KEY (run_id, booking_id, kind, date);
ALTER TABLE ONLY hazardline_store.curve_closes
    ADD CONSTRAINT curve_closes_pkey PRIMARY KEY (run_id, date, key);
ALTER TABLE ONLY hazardline_store.curve_history
    ADD CONSTRAINT curve_history_pkey PRIMARY KEY (run_id, date, key, slot);
ALTER TABLE ONLY hazardline_store.curve_history_live
    ADD CONSTRAINT curve_history_live_pkey PRIMARY KEY (run_id, date, key, slot);
ALTER TABLE ONLY hazardline_store.curve_history_live_20260316
    ADD CONSTRAINT curve_history_live_20260316_pkey PRIMARY KEY (run_id, date, key, slot);
ALTER TABLE ONLY hazardline_store.curve_history_live_20260317
    ADD CONSTRAINT curve_history_live_20260317_pkey PRIMARY KEY (run_id, date, key, slot);
ALTER TABLE ONLY hazardline_store.curve_history_replays
    ADD CONSTRAINT curve_history_replays_pkey PRIMARY KEY (run_id, date, key, slot);
ALTER TABLE ONLY hazardline_store.curves
    ADD CONSTRAINT curves_pkey PRIMARY KEY (run_id, partition, key);
ALTER TABLE ONLY hazardline_store.exposure_closes
    ADD CONSTRAINT exposure_closes_pkey PRIMARY KEY (run_id, date, name, currency, book, product, lane);
ALTER TABLE ONLY hazardline_store.exposure_history
    ADD CONSTRAINT exposure_history_pkey PRIMARY KEY (run_id, date, name, currency, book, product, lane, slot);
ALTER TABLE ONLY hazardline_store.exposure_history_live
    ADD CONSTRAINT exposure_history_live_pkey PRIMARY KEY (run_id, date, name, currency, book, product, lane, slot);
ALTER TABLE ONLY hazardline_store.exposure_history_live_20260316
    ADD CONSTRAINT exposure_history_live_20260316_pkey PRIMARY KEY (run_id, date, name, currency, book, product, lane, slot);
ALTER TABLE ONLY hazardline_store.exposure_history_live_20260317
    ADD CONSTRAINT exposure_history_live_20260317_pkey PRIMARY KEY (run_id, date, name, currency, book, product, lane, slot);
ALTER TABLE ONLY hazardline_store.exposure_history_replays
    ADD CONSTRAINT exposure_history_replays_pkey PRIMARY KEY (run_id, date, name, currency, book, product, lane, slot);
ALTER TABLE ONLY hazardline_store.exposures
    ADD CONSTRAINT exposures_pkey PRIMARY KEY (run_id, name, currency, book, product, lane);
ALTER TABLE ONLY hazardline_store.limit_breaches
    ADD CONSTRAINT limit_breaches_pkey PRIMARY KEY (id);
ALTER TABLE ONLY hazardline_store.market_closes
    ADD CONSTRAINT market_closes_pkey PRIMARY KEY (run_id, date, partition);
ALTER TABLE ONLY hazardline_store.progress
    ADD CONSTRAINT progress_pkey PRIMARY KEY (run_id, partition);
ALTER TABLE ONLY hazardline_store.reader
    ADD CONSTRAINT reader_pkey PRIMARY KEY (role);
ALTER TABLE ONLY hazardline_store.rejections
    ADD CONSTRAINT rejections_pkey PRIMARY KEY (id);
ALTER TABLE ONLY hazardline_store.rejections
    ADD CONSTRAINT rejections_place_key UNIQUE (place);
ALTER TABLE ONLY hazardline_store.runs
    ADD CONSTRAINT runs_name_key UNIQUE (name);
ALTER TABLE ONLY hazardline_store.runs
    ADD CONSTRAINT runs_pkey PRIMARY KEY (id);
ALTER TABLE ONLY hazardline_store.valuation_closes
    ADD CONSTRAINT valuation_closes_pkey PRIMARY KEY (run_id, date, booking_id);
ALTER TABLE ONLY hazardline_store.valuation_history
    ADD CONSTRAINT valuation_history_pkey PRIMARY KEY (run_id, date, booking_id, slot);
ALTER TABLE ONLY hazardline_store.valuation_history_live
    ADD CONSTRAINT valuation_history_live_pkey PRIMARY KEY (run_id, date, booking_id, slot);
ALTER TABLE ONLY hazardline_store.valuation_history_live_20260316
    ADD CONSTRAINT valuation_history_live_20260316_pkey PRIMARY KEY (run_id, date, booking_id, slot);
ALTER TABLE ONLY hazardline_store.valuation_history_live_20260317
    ADD CONSTRAINT valuation_history_live_20260317_pkey PRIMARY KEY (run_id, date, booking_id, slot);
ALTER TABLE ONLY hazardline_store.valuation_history_replays
    ADD CONSTRAINT valuation_history_replays_pkey PRIMARY KEY (run_id, date, booking_id, slot);
ALTER TABLE ONLY hazardline_store.valuations
    ADD CONSTRAINT valuations_pkey PRIMARY KEY (run_id, booking_id);
ALTER TABLE ONLY public.hazardline_revision
    ADD CONSTRAINT hazardline_revision_pkc PRIMARY KEY (version_num);
CREATE INDEX bookings_book ON hazardline_store.bookings USING btree (run_id, book);
CREATE INDEX bookings_held ON hazardline_store.bookings USING btree (run_id) INCLUDE (id, effective_date, until_date, holds_from, holds_until) WHERE ((subject = 'trade'::text) AND (action <> 'cancel'::text));
CREATE INDEX bookings_key ON hazardline_store.bookings USING btree (run_id, subject, key);
CREATE INDEX bookings_name ON hazardline_store.bookings USING btree (run_id, name);
CREATE INDEX bookings_others ON hazardline_store.bookings USING btree (run_id) WHERE (product <> 'cds'::text);
CREATE INDEX curve_history_slot ON ONLY hazardline_store.curve_history USING btree (run_id, date, slot) WHERE (slot > '-infinity'::timestamp with time zone);
CREATE INDEX curve_history_live_run_id_date_slot_idx ON ONLY hazardline_store.curve_history_live USING btree (run_id, date, slot) WHERE (slot > '-infinity'::timestamp with time zone);
CREATE INDEX curve_history_live_20260316_run_id_date_slot_idx ON hazardline_store.curve_history_live_20260316 USING btree (run_id, date, slot) WHERE (slot > '-infinity'::timestamp with time zone);
CREATE INDEX curve_history_live_20260317_run_id_date_slot_idx ON hazardline_store.curve_history_live_20260317 USING btree (run_id, date, slot) WHERE (slot > '-infinity'::timestamp with time zone);
CREATE INDEX curve_history_replays_run_id_date_slot_idx ON hazardline_store.curve_history_replays USING btree (run_id, date, slot) WHERE (slot > '-infinity'::timestamp with time zone);
CREATE INDEX exposure_history_slot ON ONLY hazardline_store.exposure_history USING btree (run_id, date, slot) WHERE (slot > '-infinity'::timestamp with time zone);
CREATE INDEX exposure_history_live_run_id_date_slot_idx ON ONLY hazardline_store.exposure_history_live USING btree (run_id, date, slot) WHERE (slot > '-infinity'::timestamp with time zone);
CREATE INDEX exposure_history_live_20260316_run_id_date_slot_idx ON hazardline_store.exposure_history_live_20260316 USING btree (run_id, date, slot) WHERE (slot > '-infinity'::timestamp with time zone);
CREATE INDEX exposure_history_live_20260317_run_id_date_slot_idx ON hazardline_store.exposure_history_live_20260317 USING btree (run_id, date, slot) WHERE (slot > '-infinity'::timestamp with time zone);
CREATE INDEX exposure_history_replays_run_id_date_slot_idx ON hazardline_store.exposure_history_replays USING btree (run_id, date, slot) WHERE (slot > '-infinity'::timestamp with time zone);
CREATE INDEX limit_breaches_run ON hazardline_store.limit_breaches USING btree (run_id, cleared);
CREATE INDEX rejections_run ON hazardline_store.rejections USING btree (run_id);
ALTER INDEX hazardline_store.curve_history_live_pkey ATTACH PARTITION hazardline_store.curve_history_live_20260316_pkey;
ALTER INDEX hazardline_store.curve_history_live_run_id_date_slot_idx ATTACH PARTITION hazardline_store.curve_history_live_20260316_run_id_date_slot_idx;
ALTER INDEX hazardline_store.curve_history_live_pkey ATTACH PARTITION hazardline_store.curve_history_live_20260317_pkey;
ALTER INDEX hazardline_store.curve_history_live_run_id_date_slot_idx ATTACH PARTITION hazardline_store.curve_history_live_20260317_run_id_date_slot_idx;
ALTER INDEX hazardline_store.curve_history_pkey ATTACH PARTITION hazardline_store.curve_history_live_pkey;
ALTER INDEX hazardline_store.curve_history_slot ATTACH PARTITION hazardline_store.curve_history_live_run_id_date_slot_idx;
ALTER INDEX hazardline_store.curve_history_pkey ATTACH PARTITION hazardline_store.curve_history_replays_pkey;
ALTER INDEX hazardline_store.curve_history_slot ATTACH PARTITION hazardline_store.curve_history_replays_run_id_date_slot_idx;
ALTER INDEX hazardline_store.exposure_history_live_pkey ATTACH PARTITION hazardline_store.exposure_history_live_20260316_pkey;
ALTER INDEX hazardline_store.exposure_history_live_run_id_date_slot_idx ATTACH PARTITION hazardline_store.exposure_history_live_20260316_run_id_date_slot_idx;
ALTER INDEX hazardline_store.exposure_history_live_pkey ATTACH PARTITION hazardline_store.exposure_history_live_20260317_pkey;
ALTER INDEX hazardline_store.exposure_history_live_run_id_date_slot_idx ATTACH PARTITION hazardline_store.exposure_history_live_20260317_run_id_date_slot_idx;
ALTER INDEX hazardline_store.exposure_history_pkey ATTACH PARTITION hazardline_store.exposure_history_live_pkey;
ALTER INDEX hazardline_store.exposure_history_slot ATTACH PARTITION hazardline_store.exposure_history_live_run_id_date_slot_idx;
ALTER INDEX hazardline_store.exposure_history_pkey ATTACH PARTITION hazardline_store.exposure_history_replays_pkey;
ALTER INDEX hazardline_store.exposure_history_slot ATTACH PARTITION hazardline_store.exposure_history_replays_run_id_date_slot_idx;
ALTER INDEX hazardline_store.valuation_history_live_pkey ATTACH PARTITION hazardline_store.valuation_history_live_20260316_pkey;
ALTER INDEX hazardline_store.valuation_history_live_pkey ATTACH PARTITION hazardline_store.valuation_history_live_20260317_pkey;
ALTER INDEX hazardline_store.valuation_history_pkey ATTACH PARTITION hazardline_store.valuation_history_live_pkey;
ALTER INDEX hazardline_store.valuation_history_pkey ATTACH PARTITION hazardline_store.valuation_history_replays_pkey;
