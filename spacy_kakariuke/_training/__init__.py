"""Corpora, training, distillation and evaluation."""
