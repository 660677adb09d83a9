#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#ifndef ECAL_STRUCT_ASSERT
#ifdef __cplusplus
#define ECAL_STRUCT_ASSERT(condition) static_assert(condition, #condition)
#define ECAL_STRUCT_ALIGNOF(type) alignof(type)
#else
#define ECAL_STRUCT_ASSERT(condition) _Static_assert(condition, #condition)
#define ECAL_STRUCT_ALIGNOF(type) _Alignof(type)
#endif
#ifdef _MSC_VER
#define ECAL_STRUCT_ALIGNED(bytes) __declspec(align(bytes))
#else
#define ECAL_STRUCT_ALIGNED(bytes) __attribute__((aligned(bytes)))
#endif
#if defined(__BYTE_ORDER__) && __BYTE_ORDER__ != __ORDER_LITTLE_ENDIAN__
#error "eCAL structs are little-endian"
#endif
#endif
