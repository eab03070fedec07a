cmake_minimum_required(VERSION 3.26...4.0)
# The first whose C++ library writes floats with std::to_chars.
set(CMAKE_OSX_DEPLOYMENT_TARGET 13.3 CACHE STRING "The oldest macOS to build for")
project(rerank LANGUAGES CXX)

option(RERANK_WERROR "Treat compiler warnings as errors" OFF)
option(RERANK_FUZZ "Build the fuzz targets, with clang, instead of the extension" OFF)

set(CMAKE_CXX_STANDARD 17)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_CXX_VISIBILITY_PRESET hidden)
set(CMAKE_POSITION_INDEPENDENT_CODE ON)

find_package(Python 3.11 REQUIRED COMPONENTS Interpreter Development.Module ${SKBUILD_SABI_COMPONENT})
find_package(Threads REQUIRED)

set(unicode_tables ${CMAKE_BINARY_DIR}/generated/unicode_tables.h)
add_custom_command(
  OUTPUT ${unicode_tables}
  COMMAND Python::Interpreter ${CMAKE_SOURCE_DIR}/native/text/unicode_tables.py ${unicode_tables}
  DEPENDS native/text/unicode_tables.py)

# The algorithms know nothing of Python; each folder's bindings.cpp connects them to it.
file(GLOB algorithms CONFIGURE_DEPENDS native/*/*.cpp native/*/*/*.cpp)
file(GLOB bindings CONFIGURE_DEPENDS native/*/bindings.cpp)
list(REMOVE_ITEM algorithms ${bindings})

add_library(algorithms STATIC ${algorithms} ${unicode_tables})
target_include_directories(algorithms PUBLIC native PRIVATE ${CMAKE_BINARY_DIR}/generated)
target_link_libraries(algorithms PUBLIC Threads::Threads)
# Fused multiply-adds would make ties, and so results, depend on the processor.
if(MSVC)
  target_compile_options(algorithms PUBLIC /fp:precise /utf-8 /permissive- /bigobj)
else()
  target_compile_options(algorithms PUBLIC -ffp-contract=off -Wall -Wextra -Wpedantic -Wshadow
                                           $<$<BOOL:${RERANK_WERROR}>:-Werror>)
endif()
if(WIN32)
  target_compile_definitions(algorithms PUBLIC NOMINMAX)
endif()

if(RERANK_FUZZ)
  set(sanitizers -fsanitize=address,undefined -fno-sanitize-recover=all)
  target_compile_options(algorithms PUBLIC -g -O1 -D_GLIBCXX_ASSERTIONS -fsanitize=fuzzer-no-link
                                           ${sanitizers})
  add_executable(fuzz_native fuzz/native.cpp)
  target_link_libraries(fuzz_native PRIVATE algorithms -fsanitize=fuzzer ${sanitizers})
  return()
endif()

find_package(nanobind CONFIG REQUIRED)
if(NOT MSVC)
  # nanobind counts on Python.h for this, which leaves it out under the stable ABI.
  add_compile_options("SHELL:-include cstdio")
endif()
nanobind_add_module(_native STABLE_ABI NB_SUPPRESS_WARNINGS NOMINSIZE native/module.cpp ${bindings})
target_link_libraries(_native PRIVATE algorithms)
install(TARGETS _native LIBRARY DESTINATION rerank)
