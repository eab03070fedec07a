from .confusion import confusion_table as confusion_table
from .judging import head_to_head_table as head_to_head_table, judges_table as judges_table
from .plots import dot_plot as dot_plot, line_plot as line_plot
from .tables import Table as Table
