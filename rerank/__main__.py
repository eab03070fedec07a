"""The process of the `rerank` command."""

import gc


def run() -> None:
    # Modules, corpora and lists are many objects that never become cyclic garbage. Searching them
    # while importing and on exit would take a fifth of a short command's time.
    gc.set_threshold(100_000)
    from rerank.cli import main

    try:
        main()
    finally:
        gc.freeze()


if __name__ == "__main__":
    run()
