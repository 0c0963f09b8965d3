"""The Prioritize page: who should get the doses we have, and what does that prevent?"""
