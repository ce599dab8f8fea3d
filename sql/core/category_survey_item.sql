/*
grain = """One row per detail PCE category, with the item of BLS's Consumer Expenditure Survey by
which it is shared among households. The map is model-labelled."""
key = ["category_line"]
columns = [
    "category_line",
    "category_name",
    "item text: BLS's name for the item, in lower case.",
    "is_proxy boolean: True where the survey does not measure the category, so that the item stands in.",
]

[[audits]]
name = "every_category_is_mapped"
rule = "Every PCE category has an item."
query = "select * from core.category anti join core.category_survey_item using (category_line)"
*/
-- Each entry holds from its line of NIPA table 2.4.5U until the next entry.
with seen (first_line, item) as (
    values
        (7, 'cars and trucks, new'),
        (13, 'cars and trucks, used'),
        (21, 'maintenance and repairs'),
        (25, 'furniture'),
        (26, 'miscellaneous household equipment'),
        (27, 'floor coverings'),
        (28, 'household textiles'),
        (30, 'major appliances'),
        (31, 'small appliances and miscellaneous housewares'),
        (36, 'miscellaneous household equipment'),
        (41, 'audio and visual equipment and services'),
        (47, 'other entertainment supplies, equipment, and services'),
        (49, 'miscellaneous household equipment'),  -- where the survey puts computers
        (52, 'other entertainment supplies, equipment, and services'),
        (60, 'reading'),
        (61, 'audio and visual equipment and services'),
        (64, 'other apparel products and services'),
        (67, 'medical supplies'),
        (69, 'education'),
        (70, 'miscellaneous household equipment'),  -- and luggage and telephones
        (77, 'cereals and cereal products'),
        (78, 'bakery products'),
        (80, 'beef'),
        (81, 'pork'),
        (82, 'other meats'),
        (83, 'poultry'),
        (84, 'fish and seafood'),
        (86, 'fresh milk and cream'),
        (87, 'other dairy products'),
        (88, 'eggs'),
        (89, 'fats and oils'),
        (91, 'fresh fruits'),
        (92, 'fresh vegetables'),
        (93, 'processed fruits and vegetables'),
        (94, 'sugar and other sweets'),
        (95, 'miscellaneous foods'),
        (97, 'nonalcoholic beverages'),
        (100, 'alcoholic beverages'),
        (106, 'women and girls'),
        (107, 'men and boys'),
        (108, 'children under 2'),
        (110, 'other apparel products and services'),
        (112, 'footwear'),
        (115, 'gasoline and other fuels'),
        (118, 'fuel oil and other fuels'),
        (125, 'medical supplies'),
        (127, 'toys, hobbies, and playground equipment'),
        (128, 'pets'),
        (129, 'miscellaneous household equipment'),
        (130, 'other entertainment supplies, equipment, and services'),
        (132, 'laundry and cleaning products'),
        (133, 'other household products'),
        (134, 'household textiles'),
        (136, 'other household products'),
        (138, 'personal care products and services'),
        (141, 'tobacco products and smoking supplies'),
        (143, 'reading'),
        (144, 'postage and stationery'),
        (155, 'rented dwellings'),
        (161, 'estimated monthly rental value of owned home'),
        (167, 'water and other public services'),
        (170, 'electricity'),
        (171, 'natural gas'),
        (192, 'maintenance and repairs'),
        (195, 'vehicle rental, leases, licenses, and other charges'),
        (201, 'public and other transportation'),
        (211, 'fees and admissions'),
        (219, 'audio and visual equipment and services'),
        (220, 'other entertainment supplies, equipment, and services'),
        (222, 'audio and visual equipment and services'),
        (227, 'miscellaneous'),  -- gambling
        (231, 'pets'),
        (232, 'fees and admissions'),
        (233, 'other entertainment supplies, equipment, and services'),
        (239, 'food away from home'),
        (245, 'alcoholic beverages'),
        (250, 'other lodging'),
        (271, 'life and other personal insurance'),
        (283, 'residential phone service, voip, and phone cards'),
        (285, 'cellular phone service'),
        (287, 'postage and stationery'),
        (289, 'other household expenses'),  -- internet access
        (292, 'education'),
        (296, 'personal services'),
        (297, 'education'),
        (299, 'miscellaneous'),  -- legal, accounting and funeral fees
        (309, 'personal care products and services'),
        (312, 'other apparel products and services'),
        (316, 'personal services'),
        (328, 'other household expenses'),
        (335, 'public and other transportation')
),

unseen (first_line, item) as (
    values
        -- What insurers, employers and government pay for health follows what households pay.
        (122, 'drugs'),
        (174, 'healthcare'),
        (276, 'health insurance'),
        -- PCE counts premiums less claims. The survey mixes home insurance with repairs.
        (272, 'estimated monthly rental value of owned home'),
        (279, 'vehicle insurance'),
        -- What comes in kind or from nonprofits is the same for each person.
        (103, 'people'),
        (111, 'people'),
        (164, 'people'),
        (246, 'people'),
        (318, 'people'),
        (342, 'people'),
        -- Financial services and net spending abroad follow total spending.
        (147, 'average annual expenditures'),
        (255, 'average annual expenditures'),
        (336, 'average annual expenditures')
),

starts as (
    select *, false as is_proxy from seen
    union all
    select *, true as is_proxy from unseen
)

select category_line, category_name, item, is_proxy
from core.category
asof join starts on category_line >= first_line
