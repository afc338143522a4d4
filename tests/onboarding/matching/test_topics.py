from onboarding.matching import Document, LocalEmbedder, suggest_topics


def test_without_examples_a_topic_is_suggested_where_only_its_name_matches():
    titles = ["A basketball court", "A mural", "A mural on the basketball court", "Fix the drains"]
    documents = [Document(10 + i, title) for i, title in enumerate(titles)]
    assert suggest_topics(documents, ["Sport", "Art"], "en") == {10: "Sport", 11: "Art"}


def test_tagged_proposals_teach_a_topic_whose_name_says_nothing():
    streets = ["Main", "Mill", "High", "Church", "Station", "Bridge", "Market"]
    examples = [(f"Bike lane on {street} Street", "Group A") for street in streets]
    examples += [(f"New books for the {street} library", "Group B") for street in streets]
    documents = [Document(i, title, topics=(topic,)) for i, (title, topic) in enumerate(examples)]
    documents += [Document(20, "A bicycle path"), Document(21, "Library books"), Document(22, "Flu shots")]
    suggested = suggest_topics(documents, ["Group A", "Group B"], "en", embedder=LocalEmbedder())
    assert suggested == {20: "Group A", 21: "Group B"}


def test_nothing_is_suggested_without_topics_or_proposals():
    assert suggest_topics([Document(1, "Trees")], [], "en") == {}
    assert suggest_topics([], ["Trees"], "en") == {}
