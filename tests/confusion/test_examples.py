import pytest

from rerank import InputError
from rerank._native import TAGS
from rerank.confusion import TASKS, Examples, Task, train_tagger
from rerank.language.english_words import indefinite_article
from rerank.text import AnnotatedSentence, apply_edits, extract_edits
from rerank.text.corpora.tag_table import read_tagged


def tags(tagger, sentence):
    return [TAGS[tag] for tag in tagger.read([sentence]).tags()[1:-1]]


def read(tagged):
    """With a tagger that knows this sentence by heart."""
    pairs = [tuple(token.rsplit("/", 1)) for token in tagged.split()]
    sentence = " ".join(word for word, _ in pairs)
    tagger = train_tagger([pairs] * 5)
    assert tags(tagger, sentence) == [tag for _, tag in pairs]
    return sentence, tagger.read([sentence])


@pytest.mark.parametrize(
    ("task", "tagged", "expected"),
    [
        ("articles", "Old/JJ dogs/NNS eat/VBP the/DT red/JJ meat/NN", [(0, "none"), (3, "the")]),
        ("articles", "my/PRP$ old/JJ dog/NN ate/VBD an/DT egg/NN", [(4, "a")]),
        ("articles", "he/PRP is/VBZ very/RB good/JJ man/NN", [(2, "none")]),
        ("articles", "he/PRP is/VBZ very/RB good/JJ", []),
        ("prepositions", "want/VB to/TO go/VB to/IN bed/NN At/IN ten/CD", [(3, "to"), (5, "at")]),
        ("agreement", "he/PRP go/VB and/CC they/PRP were/VBD", [(1, "INF"), (4, "WERE")]),
        ("agreement", "does/VBZ he/PRP go/VB", [(0, "S")]),
    ],
)
def test_sites(task, tagged, expected):
    found = Examples.find(read(tagged)[1], TASKS[task])
    pairs = zip(found.places(), found.choices, strict=True)
    assert [(at, TASKS[task].labels[choice]) for (_, at), choice in pairs] == expected


def test_features_do_not_tell_what_the_writer_chose():
    texts = [
        read(f"we/PRP saw/VBD {article} red/JJ fox/NN there/RB")[1]
        for article in ("", "a/DT", "the/DT")
    ]
    found = [Examples.find(text, TASKS["articles"]) for text in texts]
    assert [each.choices.tolist() for each in found] == [[0], [1], [2]]
    assert len({(each.features().tobytes(), each.ngrams().tobytes()) for each in found}) == 1


def test_the_subject_is_found_past_a_prepositional_phrase():
    def subject_head(tagged):
        return Examples.find(read(tagged)[1], TASKS["agreement"]).features()[0, -9]

    far = subject_head("the/DT price/NN of/IN red/JJ apples/NNS often/RB rises/VBZ")
    assert far == subject_head("price/NN rises/VBZ") != subject_head("apples/NNS rise/VBP")


@pytest.mark.parametrize(
    ("task", "tagged", "reference"),
    [
        ("articles", "I/PRP ate/VBD apple/NN", "I ate an apple"),
        ("articles", "I/PRP like/VBP the/DT dogs/NNS", "I like dogs"),
        ("articles", "The/DT dogs/NNS bark/VBP", "Dogs bark"),
        ("articles", "Dog/NN barks/VBZ", "The dog barks"),
        ("articles", "A/DT sun/NN shines/VBZ", "The sun shines"),
        ("prepositions", "In/IN Monday/NNP", "On Monday"),
        ("agreement", "he/PRP try/VBP", "he tries"),
        ("agreement", "we/PRP uses/VBZ", "we use"),
        ("agreement", "I/PRP is/VBZ", "I am"),
        ("agreement", "it/PRP have/VBP", "it has"),
        ("agreement", "we/PRP was/VBD", "we were"),
    ],
)
def test_a_gold_edit_gives_the_label_that_gives_it_back(task, tagged, reference):
    source, text = read(tagged)
    found = Examples.annotated(
        text, TASKS[task], [AnnotatedSentence.from_references(source, [reference])]
    )
    [(_, at)], [choice], [label] = found.places(), found.choices, found.labels
    edit = TASKS[task].edit(source.split(), at, choice, label)
    assert (apply_edits(source, [edit]), extract_edits(source, reference)) == (reference, [edit])


def test_a_or_an_is_by_sound():
    words = {
        "a": "unit euro one house year UFO 7 user",
        "an": "hour umbrella unusual egg MRI 8 x-ray 11",
    }
    for article, examples in words.items():
        assert set(map(indefinite_article, examples.split())) == {article}


def test_bad_sets_and_tags_are_refused():
    with pytest.raises(InputError, match="different tokens"):
        Task.of_words(["their", "Their"])
    with pytest.raises(InputError, match="Penn Treebank"):
        train_tagger([[("Hund", "NOUN")]])


@pytest.mark.shared
def test_the_tagger_on_the_english_web_treebank(data):
    tagger = train_tagger(read_tagged(data / "ud-ewt/en_ewt-ud-train.conllu.xz"))
    right = [
        found == (tag if tag in TAGS else "X")
        for sentence in read_tagged(data / "ud-ewt/en_ewt-ud-dev.conllu.xz")
        for found, (_, tag) in zip(
            tags(tagger, " ".join(w for w, _ in sentence)), sentence, strict=True
        )
    ]
    assert sum(right) / len(right) > 0.935
