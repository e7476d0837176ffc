-- One row that a numbering slip holds. Rows with the same place on a frame are keyings of one line.
create table store.slipped_lines (reel varchar, frame bigint, place integer, load_id varchar, row integer);

-- One run of lines that two keyings have under different numbers.
create table store.slips (
    reel varchar, frame bigint, keying varchar, first_line bigint, last_line bigint, other_keying varchar, shift bigint
);
