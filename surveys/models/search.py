"""The search index. It is made from the studies, so it can be dropped at any time, and is in no backup."""

from django.db import models

from surveys.models.studies import Study

WORD_LENGTH = 40


class SearchIndex(models.Model):
    study = models.OneToOneField(Study, models.CASCADE, primary_key=True, related_name="search_index")
    version = models.CharField(max_length=16)  # The study's, when the index was last brought up to date.
    last_change = models.BigIntegerField()  # The newest line of its history at that time.


class SearchWord(models.Model):
    index = models.ForeignKey(SearchIndex, models.CASCADE, related_name="words")
    word = models.CharField(max_length=WORD_LENGTH, db_index=True)
    rows = models.BinaryField()  # The ids of the study's rows that hold the word, as an array.
