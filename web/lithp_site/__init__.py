"""Publishes a folder of Lithp notebooks as a JupyterLite site."""


class SiteError(Exception):
    """A reason why no site was built, in words for the teacher."""
