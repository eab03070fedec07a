"""These are the usual names of tables' columns and of JSON's keys, likeliest first."""

SOURCE = (
    *("source", "src", "source_text", "src_text", "source_sentence", "input", "input_text"),
    *("original", "orig", "original_text", "incorrect", "erroneous", "bad", "wrong"),
    *("sentence", "text"),
)
REFERENCES = (
    *("references", "reference", "refs", "ref", "targets", "target", "tgt", "trg", "target_text"),
    *("corrections", "correction", "corrected", "corrected_text", "correct", "cor"),
    *("gold", "good", "right", "output", "text"),
)
ID = (
    *(
        "ID",
        "Id",
        "_id",
        "uid",
        "uuid",
        "guid",
        "custom_id",
        "sid",
        "sentence_id",
        "sentenceId",
        "sent_id",
        "source_id",
    ),
    *("example_id", "item_id", "text_id", "row_id", "idx", "index", "essay_id"),
)
DOCUMENT = ("document", "doc", "doc_id", "document_id", "script_id", "essay_id")
L1 = ("l1", "first_language", "native_language")
