#include "core/portable.h"

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <cstdlib>
#include <string>
#include <string_view>

namespace rerank {

#ifdef __cpp_lib_to_chars

std::from_chars_result read_double(const char* first, const char* last, double& value) {
  return std::from_chars(first, last, value);
}

#else

// The digits go to strtod without their point, which is all that a locale could change.
std::from_chars_result read_double(const char* first, const char* last, double& value) {
  const bool negative = first != last && *first == '-';
  const char* at = first + negative;
  for (const std::string_view word : {"infinity", "inf", "nan"}) {
    const auto same = [](char lower, char given) { return lower == (given | 0x20); };
    if (std::mismatch(word.begin(), word.end(), at, last, same).first != word.end()) continue;
    value = std::copysign(word == "nan" ? std::nan("") : HUGE_VAL, negative ? -1 : 1);
    return {at + word.size(), std::errc{}};
  }
  const auto is_digit = [&](const char* place) {
    return place != last && *place >= '0' && *place <= '9';
  };
  std::string digits;
  int64_t exponent = 0;
  while (is_digit(at)) digits += *at++;
  if (at != last && *at == '.') {
    for (++at; is_digit(at); --exponent) digits += *at++;
  }
  if (digits.empty()) return {first, std::errc::invalid_argument};
  if (last - at >= 2 && (*at | 0x20) == 'e') {
    const char* end = at + 1 + (at[1] == '-' || at[1] == '+');
    if (is_digit(end)) {
      int64_t size = 0;
      for (; is_digit(end); ++end) size = std::min<int64_t>(10 * size + (*end - '0'), 1 << 30);
      exponent += at[1] == '-' ? -size : size;
      at = end;
    }
  }
  const bool is_zero = digits.find_first_not_of('0') == std::string::npos;
  const double size = std::strtod((digits + 'e' + std::to_string(exponent)).c_str(), nullptr);
  if (std::isinf(size) || (size == 0 && !is_zero)) return {at, std::errc::result_out_of_range};
  value = negative ? -size : size;
  return {at, std::errc{}};
}

#endif

}  // namespace rerank
