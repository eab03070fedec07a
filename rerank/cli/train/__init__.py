"""Example: rerank train system train.m2 --dev dev.m2 -o model"""
