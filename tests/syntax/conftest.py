import pytest

# Model-written sentences and labels, as word/universal tag/fine tag/head/relation.
TREEBANK = [
    "She/PRON/PRP/2/nsubj reads/VERB/VBZ/0/root the/DET/DT/4/det book/NOUN/NN/2/obj"
    " ./PUNCT/./2/punct",
    "His/PRON/PRP$/2/nmod:poss dog/NOUN/NN/4/nsubj is/AUX/VBZ/4/cop happy/ADJ/JJ/0/root"
    " ./PUNCT/./4/punct",
    "They/PRON/PRP/3/nsubj have/AUX/VBP/3/aux opened/VERB/VBN/0/root the/DET/DT/6/det"
    " car/NOUN/NN/6/compound door/NOUN/NN/3/obj ./PUNCT/./3/punct",
]


def conllu(sentence):
    words = (word.split("/") for word in sentence.split())
    return "".join(
        f"{number}\t{form}\t{form}\t{universal}\t{fine}\t_\t{head}\t{relation}\t_\t_\n"
        for number, (form, universal, fine, head, relation) in enumerate(words, 1)
    )


@pytest.fixture(scope="session")
def stanza_directory(tmp_path_factory):
    """A tiny English tagger and parser, which know TREEBANK by heart."""
    import torch
    from stanza.models import parser, tagger

    directory = tmp_path_factory.mktemp("stanza")
    (directory / "resources.json").write_text("{}")
    treebank = directory / "train.conllu"
    treebank.write_text("".join(conllu(sentence) + "\n" for sentence in TREEBANK) * 8)
    settings = (
        "--lang en --shorthand en_tiny --no_pretrain --no_char --cpu --save_name default.pt"
        " --hidden_dim 32 --deep_biaff_hidden_dim 32 --word_emb_dim 16 --tag_emb_dim 8"
        " --num_layers 1 --dropout 0 --word_dropout 0 --word_cutoff 1 --augment_nopunct 0"
        " --optim adam --lr 0.02 --no_second_optim --max_steps 60 --eval_interval 60"
    )
    options = [*settings.split(), "--train_file", str(treebank), "--eval_file", str(treebank)]
    threads = torch.get_num_threads()
    torch.set_num_threads(1)  # Threads only wait for each other on tensors this small.
    tagger.main([*options, "--save_dir", str(directory / "en/pos")])
    parser.main([*options, "--save_dir", str(directory / "en/depparse"), "--no_checkpoint"])
    yield directory
    torch.set_num_threads(threads)


@pytest.fixture(scope="session")
def stanza_parser(stanza_directory):
    from rerank.syntax import load_parser

    return load_parser(f"stanza:en:{stanza_directory}")
