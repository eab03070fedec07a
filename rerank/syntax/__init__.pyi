from .loading import load_parser as load_parser
from .parse import Parse as Parse
from .parser import Parser as Parser
