-- One archived image of one frame. Naming it on any one line of the frame is enough.
select r.reel, r.frame, i.stored, min(r.image) as image
from store.microfilm_rows as r
join store.images as i using (load_id, image)
where i.stored is not null and r.state <> 'excluded'
group by all
