from .model import Model as Model, open_model as open_model
from .part import Part as Part
from .plugins import Plugins as Plugins
from .update import set_language as set_language
