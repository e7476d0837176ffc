-- One keying of one line of microfilm, loaded or held.
-- keyer is the source where no one is named; keying also tells apart one keyer's two files. cells has the fields
-- that keyings must agree on, each with its name, so that the cells two lines share are an intersection.
select
    r.load_id, r.row, r.source_line, l.source_file, r.reel, r.frame, r.line, r.fished, r.illegible,
    coalesce(r.keyer, l.source_file || coalesce(' [' || l.sheet || ']', '')) as keyer,
    concat(r.keyer || ' in ', l.source_file, ' [' || l.sheet || ']') as keying,
    [
        concat('date=', r.date), concat('river=', r.river), concat('species=', r.species), concat('fisher=', r.fisher),
        concat('nets=', round(r.nets, 6)), concat('net_length_m=', round(r.net_length_m, 6)),
        concat('female_kg=', round(r.female_kg, 6)), concat('male_kg=', round(r.male_kg, 6)),
        concat('female_count=', r.female_count), concat('male_count=', r.male_count)
    ] as cells
from store.microfilm_rows as r
join store.loads as l using (load_id)
where r.keyed and r.state in ('ok', 'error')
