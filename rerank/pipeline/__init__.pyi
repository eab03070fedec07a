from .building import build_pipeline as build_pipeline
from .loop import Pipeline as Pipeline
