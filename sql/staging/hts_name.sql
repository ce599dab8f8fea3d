/*
grain = """One row per chapter of the tariff schedule, and per large heading, with an everyday name.
The names are model-labelled. They help to find a code, and do not define what it covers."""
key = ["hts_code"]
columns = ["hts_code: 2, 4 or 6 digits.", "description text: The name."]
*/
with chapters (hts_code, description) as (
    values
    ('01', 'Live animals'), ('02', 'Meat'), ('03', 'Fish and shellfish'),
    ('04', 'Dairy products, eggs and honey'), ('05', 'Other animal products'),
    ('06', 'Live plants and cut flowers'), ('07', 'Vegetables'), ('08', 'Fruit and nuts'),
    ('09', 'Coffee, tea and spices'), ('10', 'Cereals'), ('11', 'Flour, malt and starch'),
    ('12', 'Oilseeds and fodder'), ('13', 'Gums, resins and plant extracts'),
    ('14', 'Other vegetable products'), ('15', 'Fats and oils'), ('16', 'Prepared meat and seafood'),
    ('17', 'Sugar and candy'), ('18', 'Cocoa and chocolate'),
    ('19', 'Baked goods, pasta and breakfast cereals'), ('20', 'Prepared vegetables, fruit and juice'),
    ('21', 'Other prepared foods'), ('22', 'Drinks and vinegar'), ('23', 'Animal feed and pet food'),
    ('24', 'Tobacco and nicotine products'), ('25', 'Salt, stone and cement'), ('26', 'Ores'),
    ('27', 'Oil, gas, coal and other fuels'), ('28', 'Inorganic chemicals'),
    ('29', 'Organic chemicals'), ('30', 'Pharmaceuticals'), ('31', 'Fertilizers'),
    ('32', 'Dyes, paints and inks'), ('33', 'Perfumes and cosmetics'),
    ('34', 'Soap, detergents and waxes'), ('35', 'Glues, enzymes and proteins'),
    ('36', 'Explosives, fireworks and matches'), ('37', 'Photographic supplies'),
    ('38', 'Other chemical products'), ('39', 'Plastics'), ('40', 'Rubber and tires'),
    ('41', 'Hides and leather'), ('42', 'Luggage, handbags and leather goods'), ('43', 'Furs'),
    ('44', 'Wood and lumber'), ('45', 'Cork'), ('46', 'Basketware'),
    ('47', 'Wood pulp and waste paper'), ('48', 'Paper and paperboard'),
    ('49', 'Books and other printed matter'), ('50', 'Silk'), ('51', 'Wool'), ('52', 'Cotton'),
    ('53', 'Other plant fibers'), ('54', 'Synthetic filaments'), ('55', 'Synthetic staple fibers'),
    ('56', 'Felt, nonwovens and rope'), ('57', 'Carpets'), ('58', 'Special woven fabrics and lace'),
    ('59', 'Coated and industrial fabrics'), ('60', 'Knitted fabrics'),
    ('61', 'Clothing (apparel), knitted'), ('62', 'Clothing (apparel), not knitted'),
    ('63', 'Linens and other textile goods'), ('64', 'Shoes and other footwear'), ('65', 'Hats'),
    ('66', 'Umbrellas and walking sticks'), ('67', 'Feathers, artificial flowers and wigs'),
    ('68', 'Articles of stone, plaster and cement'), ('69', 'Ceramics'), ('70', 'Glass'),
    ('71', 'Precious metals, gems and jewelry'), ('72', 'Iron and steel'),
    ('73', 'Articles of iron and steel'), ('74', 'Copper'), ('75', 'Nickel'),
    ('76', 'Aluminum (aluminium)'), ('78', 'Lead'), ('79', 'Zinc'), ('80', 'Tin'),
    ('81', 'Other base metals'), ('82', 'Tools and cutlery'),
    ('83', 'Locks, fittings and other metal goods'), ('84', 'Machinery, computers included'),
    ('85', 'Electrical and electronic equipment'), ('86', 'Railway equipment'),
    ('87', 'Vehicles and their parts'), ('88', 'Aircraft and spacecraft'), ('89', 'Ships and boats'),
    ('90', 'Medical, optical and measuring instruments'), ('91', 'Clocks and watches'),
    ('92', 'Musical instruments'), ('93', 'Arms and ammunition'),
    ('94', 'Furniture, bedding and lighting'), ('95', 'Toys, games and sporting goods'),
    ('96', 'Other manufactured goods'), ('97', 'Art and antiques'),
    ('98', 'Goods returned and special provisions'), ('99', 'Temporary provisions')
),

headings (hts_code, description) as (
    values
    ('0901', 'Coffee'), ('1905', 'Bread, cakes and cookies'), ('2203', 'Beer'), ('2204', 'Wine'),
    ('2208', 'Spirits'), ('2709', 'Crude oil'), ('2710', 'Gasoline, diesel and other refined oil'),
    ('2711', 'Natural gas and other petroleum gases'), ('2937', 'Hormones'),
    ('3002', 'Biological drugs, vaccines and blood products'),
    ('300215', 'Antibody and other immunological drugs, in doses'),
    ('3004', 'Medicines (drugs) in doses'), ('4011', 'New tires'),
    ('4202', 'Luggage, handbags and cases'), ('4407', 'Lumber'), ('6110', 'Sweaters and sweatshirts'),
    ('6403', 'Leather shoes'), ('7102', 'Diamonds'), ('7108', 'Gold'), ('7113', 'Jewelry'),
    ('7115', 'Gold bars and other articles of precious metal'), ('7403', 'Refined copper'),
    ('7601', 'Unwrought aluminum'), ('8407', 'Gasoline engines'), ('8409', 'Engine parts'),
    ('8411', 'Jet engines and gas turbines'), ('8415', 'Air conditioners'),
    ('8418', 'Refrigerators, freezers and heat pumps'),
    ('8443', 'Printers, printing machines and their parts'), ('8450', 'Washing machines'),
    ('8471', 'Computers and their units'), ('847130', 'Laptops and tablets'),
    ('847150', 'Servers and other computer processing units'),
    ('8473', 'Parts of computers and office machines'),
    ('847330', 'Computer parts, boards and memory modules'), ('8481', 'Taps and valves'),
    ('8486', 'Machines that make semiconductors'),
    ('8504', 'Transformers, inverters and power supplies'), ('8507', 'Rechargeable batteries'),
    ('850760', 'Lithium-ion batteries'), ('8517', 'Phones and network equipment'),
    ('851762', 'Routers, switches and wireless devices'),
    ('8518', 'Speakers, headphones and microphones'), ('8523', 'Storage media'),
    ('852351', 'Solid-state drives and flash memory'), ('8528', 'Monitors, projectors and televisions'),
    ('852872', 'Color televisions (TVs)'), ('8537', 'Electrical control panels'),
    ('8541', 'Solar cells and discrete semiconductors'), ('854143', 'Solar panels'),
    ('8542', 'Semiconductor chips (integrated circuits)'), ('8544', 'Insulated wire and cable'),
    ('8701', 'Tractors, for road or farm'), ('8703', 'Cars, SUVs and minivans'),
    ('870380', 'Electric cars'), ('8704', 'Trucks, pickups and vans'), ('8708', 'Auto parts'),
    ('8802', 'Airplanes, helicopters and spacecraft'), ('8807', 'Aircraft parts'),
    ('9018', 'Medical instruments'), ('9021', 'Implants, hearing aids and orthopedic devices'),
    ('9401', 'Seats and their parts'), ('9403', 'Furniture other than seats'),
    ('9405', 'Lamps and light fixtures'), ('9503', 'Toys'),
    ('9504', 'Video game consoles and other games')
)

select hts_code, description from chapters
union all
select hts_code, description from headings
