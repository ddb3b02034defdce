# Runs Doxygen in the build folder, and treats its warnings as errors. WARN_AS_ERROR would not do:
# it asks for a separate description of every return value, and misses enumerators.
cmake_minimum_required(VERSION 3.22)

file(REMOVE_RECURSE reference)
execute_process(COMMAND ${DOXYGEN} Doxyfile ERROR_VARIABLE warnings COMMAND_ERROR_IS_FATAL ANY)

# The first sentence of a function's comment says what it returns.
string(REGEX REPLACE "[^\n]*warning: return type of member [^\n]*\n" "" warnings "${warnings}")

set(blank "[ \n]*")
set(no_comment "<briefdescription>${blank}</briefdescription>${blank}\
<detaileddescription>${blank}</detaileddescription>")
file(GLOB pages reference/xml/*.xml)
foreach(page IN LISTS pages)
  file(READ ${page} text)
  string(REGEX REPLACE "<initializer>[^<]*</initializer>" "" text "${text}")
  if(text MATCHES "<enumvalue [^>]*>${blank}<name>([^<]*)</name>${blank}${no_comment}")
    string(APPEND warnings "The enumerator ${CMAKE_MATCH_1} is not documented.\n")
  endif()
  if(text MATCHES "<compoundname>([^<]*).*${no_comment}" AND page MATCHES "/concept[^/]*$")
    string(APPEND warnings "The concept in ${page} is not documented.\n")
  endif()
endforeach()

if(NOT warnings STREQUAL "")
  message(NOTICE "${warnings}")
  message(FATAL_ERROR "The comments of the public headers need the changes above.")
endif()
