# For add_subdirectory() and FetchContent. Tests and examples are built with Meson.
cmake_minimum_required(VERSION 3.14)
project(irqbus VERSION 0.1.0 LANGUAGES C)

file(GLOB sources CONFIGURE_DEPENDS lib/*.c bus/*.c copier/*.c)
add_library(irqbus STATIC ${sources})
add_library(irqbus::irqbus ALIAS irqbus)
target_include_directories(irqbus PUBLIC lib/include bus/include copier/include)
target_compile_features(irqbus PUBLIC c_std_11)
target_compile_options(irqbus PRIVATE
  "$<$<OR:$<C_COMPILER_ID:GNU>,$<C_COMPILER_ID:Clang>>:-ffunction-sections;-fdata-sections>")

# Each setting is a variable of the macro's name, and reaches whatever links the library.
foreach(setting QUEUE TOPICS MIN_ALIGN STATS MAX_NESTING CACHE_LINE CONFIG_FILE)
  set(value "${IRQBUS_${setting}}")
  if(value STREQUAL "")
    continue()
  elseif(setting STREQUAL "QUEUE")
    string(TOUPPER "${value}" value)
    string(REGEX REPLACE "^(CLAIM|LEVELS|ATOMIC)$" "IRQBUS_QUEUE_\\1" value "${value}")
  elseif(setting STREQUAL "STATS")
    set(value "$<BOOL:${value}>")
  elseif(setting STREQUAL "CONFIG_FILE")
    set(value "\"${value}\"")
  endif()
  target_compile_definitions(irqbus PUBLIC "IRQBUS_${setting}=${value}")
endforeach()
