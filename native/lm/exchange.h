// Word classes by the exchange algorithm (Kneser and Ney 1993): each word in turn moves to the
// class that makes the text likeliest under a bigram model of classes.
#pragma once

#include "lm/word_classes.h"

namespace rerank {

// The image of a WordClasses with at most `count` classes, which lists the text's frequent words.
Bytes induce_classes(const EncodedText& text, ClassId count);

}  // namespace rerank
