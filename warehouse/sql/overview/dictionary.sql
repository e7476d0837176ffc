-- One column of one view.
-- The overview comes first, and then the other views by topic.
-- Start here: Every view and column. To find a word: where search_text like '%word%'
-- @view: The view
-- @column: The column. SQL reserves this word, so write it in double quotes or use column_name
-- @data_type: Its SQL type
-- @meaning: What it holds
-- @unit: Its unit
-- @grain: What one row of the view is
-- @column_name: The column, under a name that needs no quotes
-- @topic: The group that the view belongs to, such as overview, records, adults or provenance
-- @start_here: For the few views to look at first, what each is good for; otherwise empty
-- @about: More about the view
-- @methods: The estimators that read the view or its records
-- @search_text: The words of this row and the summaries of those methods, in lower case
with readers as (
    select
        view, string_agg(method, ', ' order by method) as methods, string_agg(summary, ' ' order by method) as summaries
    from store.method_views
    group by view
)

select
    d.view, d."column", d.data_type, d.meaning, d.unit, d.grain, d."column" as column_name, d.topic, d.start_here,
    d.about, r.methods,
    lower(concat_ws(
        ' ', d.view, d."column", d.meaning, d.unit, d.grain, d.topic, d.start_here, d.about, r.methods, r.summaries
    )) as search_text
from store.dictionary as d
left join readers as r on r.view = d.view
order by d.topic <> 'overview', d.topic, d.view, d.rowid
