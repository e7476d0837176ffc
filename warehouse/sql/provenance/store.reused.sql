-- What lets a refresh skip work whose inputs have not changed.

-- For each method: a JSON object of the records and settings that it read, with the digest that each then had.
create table store.method_inputs (method varchar, digests varchar);

-- The panels of the last report, each under a digest of its data and of the code that drew it.
create table store.figures (digest varchar, svg varchar);
