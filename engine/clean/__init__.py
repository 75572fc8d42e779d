"""Turns a photographed or skewed page into a flat, evenly lit one, guided by the lines that were read on it."""
