"""A tiny random encoder, and sentences whose edits only the context can judge."""

from random import Random

from rerank.nbest import Hypothesis, NBest
from rerank.text import AnnotatedSentence

FILLERS = ["red", "fish", "under", "old", "boats", "near", "quiet", "islands", "today", "often"]
WORDS = ["a", "he", "we", "go", "goes", "the", "and", "or", ".", "##s", *FILLERS]
SPECIAL = ["[PAD]", "[UNK]", "[CLS]", "[SEP]", "[MASK]"]


def save_encoder(path, kind="bert", layers=2, positions=64):
    import torch
    import transformers

    torch.manual_seed(0)
    vocabulary = {token: at for at, token in enumerate(SPECIAL + WORDS)}
    sizes = {"hidden_size": 32, "num_attention_heads": 2, "num_hidden_layers": layers}
    config = transformers.AutoConfig.for_model(
        kind,
        vocab_size=len(vocabulary),
        max_position_embeddings=positions,
        pad_token_id=0,
        initializer_range=0.15,
        **sizes,
        **{"hidden_dim" if kind == "distilbert" else "intermediate_size": 64},
    )
    transformers.AutoModel.from_config(config).save_pretrained(path)
    transformers.BertTokenizer(vocab=vocabulary).save_pretrained(path)
    return path


def agreement_lists(seed, size):
    """Every list would change the verb, which is right only where it disagrees with its subject.

    They are far apart, so that no feature of the words around an edit can tell.
    """
    random, lists, gold = Random(seed), [], []
    for _ in range(size):
        who, (verb, other) = random.choice(["he", "we"]), random.sample(["go", "goes"], 2)
        form = " ".join([who, *random.sample(FILLERS, 4), "{}", "and", *random.sample(FILLERS, 4)])
        source = form.format(verb)
        texts = [form.format(other), source.replace("and", "or"), source]
        lists.append(NBest(source, tuple(map(Hypothesis, texts))))
        reference = form.format("goes" if who == "he" else "go")
        gold.append(AnnotatedSentence.from_references(source, [reference]))
    return lists, gold


def save_corrector(path):
    """Save a tiny T5 that has learnt one sentence, which it writes with a space before the stop."""
    import tokenizers
    import torch
    import transformers

    words = ["<pad>", "</s>", "<unk>", "She", "have", "has", "two", "dog", "dogs", "."]
    own = tokenizers.Tokenizer(
        tokenizers.models.WordLevel({w: n for n, w in enumerate(words)}, "<unk>")
    )
    own.pre_tokenizer = tokenizers.pre_tokenizers.Whitespace()
    tokenizer = transformers.PreTrainedTokenizerFast(
        tokenizer_object=own, pad_token="<pad>", eos_token="</s>", unk_token="<unk>"
    )
    torch.manual_seed(0)
    sizes = {"d_model": 16, "d_kv": 4, "d_ff": 16, "num_layers": 1, "num_heads": 2}
    config = transformers.T5Config(vocab_size=len(words), decoder_start_token_id=0, **sizes)
    model = transformers.T5ForConditionalGeneration(config).eval()
    source, target = (
        tokenizer(text, return_tensors="pt").input_ids
        for text in ("She have two dog.", "She has two dogs. </s>")
    )
    optimizer = torch.optim.Adam(model.parameters(), 0.02)
    for _ in range(60):
        optimizer.zero_grad()
        model(source, labels=target).loss.backward()
        optimizer.step()
    for part in (tokenizer, model):
        part.save_pretrained(path)
