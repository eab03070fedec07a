"""Example: rerank judge rank judgments.xml"""
