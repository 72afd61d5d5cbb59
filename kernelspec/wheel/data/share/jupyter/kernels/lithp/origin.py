# pip compiles this file where it installs it, and the compiled file names that place. That is how
# launch.sh finds its way back from a copy of this folder.
