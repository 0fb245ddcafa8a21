"""The regional L-moment algorithm of Hosking and Wallis (Smithers 1998, 2.2.3 and chapter 5)."""
