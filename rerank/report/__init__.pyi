from .confusion import confusion_table as confusion_table
from .judging import head_to_head_table as head_to_head_table
from .judging import judges_table as judges_table
from .plots import dot_plot as dot_plot
from .plots import line_plot as line_plot
from .tables import Table as Table
