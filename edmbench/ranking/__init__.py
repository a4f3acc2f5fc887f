"""The leaderboard: fixed tracks of instances, stored results on them, and a newcomer set among those."""
