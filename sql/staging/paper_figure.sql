/*
grain = "One row per number that Barbiero and Stein (2025) print. Nothing is computed from these."
key = ["topic", "variant", "statistic"]
columns = [
    "item integer: Position in the list.",
    "topic text: tables, share, tariff, forecast or regression.",
    "variant text: Which case of the topic.",
    "statistic text: Which number of that case.",
    "location text: Where the paper prints it.",
    "unit text: percent, pp, count or number.",
    "paper double: The number.",
    "decimals integer: The decimals to which the paper gives it, up to three.",
]
*/
with cases (position, topic, location, variant, unit, decimals, statistics, figures) as (
    values
        (1, 'tables', 'Section 3.3', 'Tables', 'count', 0, ['commodities', 'industries', 'detail categories', 'summary categories'], [402.0, 402, 212, 76]),
        (2, 'share', 'Introduction', 'Headline PCE imported in 2023', 'percent', 0, ['total'], [10]),
        (3, 'share', 'Section 4.1', 'Core PCE imported in 2023', 'percent', 0, ['direct', 'indirect', 'total'], [6, 4, 10]),
        (4, 'share', 'Section 4.1', 'Pharmaceutical imports in 2023 PCE', 'percent', 2, ['direct', 'indirect', 'total'], [0.65, 0.16, 0.81]),
        (5, 'forecast', 'Table 1', '1-month forecast', 'number', 3, null, [0.0191, 0.964, -2.173, 0.0298]),
        (6, 'forecast', 'Table 1', '3-month forecast', 'number', 3, null, [0.0121, 0.978, -4.153, 0.0000]),
        (7, 'forecast', 'Table 1', '6-month forecast', 'number', 3, null, [0.0010, 0.979, -0.627, 0.5309]),
        (8, 'forecast', 'Table 1', '12-month forecast', 'number', 3, null, [0.0007, 0.974, -1.612, 0.1069]),
        (9, 'tariff', 'Section 4.3', '2018 tariffs', 'pp', 2, null, [0.08, 0.16]),
        (10, 'tariff', 'Abstract', '10% on all goods', 'pp', 2, null, [0.78, 1.34]),
        (11, 'tariff', 'Section 4.3', 'Fall from exempting US content', 'pp', 1, null, [0.1, 0.2]),
        (12, 'tariff', 'Section 4.3', '10% on China less US content', 'pp', 2, null, [0.12, 0.21]),
        (13, 'tariff', 'Section 4.3', '20% on China less US content', 'pp', 2, null, [0.24, 0.42]),
        (14, 'regression', 'Table 2', 'Goods, constant percent', 'number', 3, null, [1.000, 0.453, -0.002, 0.029, 0.644, 0.024, 594]),
        (15, 'regression', 'Table 2', 'Goods, constant dollar', 'number', 3, null, [1.275, 0.620, -0.003, 0.030, 0.643, 0.022, 594]),
        (16, 'regression', 'Table 2', 'Services, constant percent', 'number', 3, null, [0.845, 1.267, 0.004, 0.036, 0.691, 0.008, 506]),
        (17, 'regression', 'Table 2', 'Services, constant dollar', 'number', 3, null, [1.678, 1.607, 0.005, 0.037, 0.691, 0.009, 506])
),

usual (topic, statistics) as (
    values
        ('forecast', ['additional R2', 'RMSE ratio', 'Diebold-Mariano', 'p-value']),
        ('tariff', ['constant dollar', 'constant percent']),
        ('regression', ['pass-through', 'standard error', 'wage change', 'wage standard error', 'R2', 'R2 within', 'N'])
),

figures as (
    select
        cases.*,
        generate_subscripts(figures, 1) as place,
        unnest(coalesce(cases.statistics, usual.statistics)) as statistic,
        unnest(figures) as paper
    from cases
    left join usual using (topic)
)

select
    row_number() over (order by position, place) as item,
    topic,
    variant,
    statistic,
    location,
    if(statistic = 'N', 'count', unit) as unit,
    paper,
    decimals
from figures
