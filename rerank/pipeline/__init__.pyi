from .building import build_pipeline as build_pipeline
from .pipeline import Pipeline as Pipeline
