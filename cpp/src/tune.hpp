#pragma once
#include <cstdlib>
#include <string>
#define T(name, value) ([]{ static const double v = []{ const char* s = std::getenv("T_" name); return s ? std::atof(s) : double(value); }(); return v; }())
