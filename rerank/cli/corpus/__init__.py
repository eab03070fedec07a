"""Example: rerank corpus stats train.m2"""
