"""In-line inspection listings: from a vendor's table to the corrosion features to assess."""

from decide.listing._clusters import cluster_features
from decide.listing._listing import Listing
from decide.listing._read import read_listing, sets_aside_metal_loss

__all__ = ["Listing", "cluster_features", "read_listing", "sets_aside_metal_loss"]
