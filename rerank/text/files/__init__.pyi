from .inputs import (
    PathLike as PathLike,
    Readable as Readable,
    TextFile as TextFile,
    map_file as map_file,
    name_of as name_of,
    open_binary as open_binary,
    quote as quote,
)
from .json_lines import (
    Record as Record,
    as_id as as_id,
    as_string as as_string,
    as_text as as_text,
    find_key as find_key,
    first_record as first_record,
    format_record as format_record,
    holds_several as holds_several,
    id_of as id_of,
    read_records as read_records,
)
from .kinds import NUMBER as NUMBER, TABLES as TABLES, Kind as Kind
from .lockstep import in_lockstep as in_lockstep
from .writing import open_output as open_output, replacing as replacing, write_text as write_text
