"""Example: rerank data fetch fce"""
