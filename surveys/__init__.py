import sys

from surveys.moved import MovedModules

sys.meta_path.insert(0, MovedModules())
