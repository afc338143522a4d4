from tqdm import tqdm

from fairfeed_web.rounds.models import Round
from fairfeed_web.voting import sealing
from fairfeed_web.voting.models import VoteSeal


def seal_with_progress(round: Round) -> VoteSeal:
    shown = "{desc}: {percentage:3.0f}%|{bar}| {elapsed}"
    with tqdm(desc="Counting", total=100, bar_format=shown, delay=1, mininterval=1, leave=False) as bar:
        return sealing.seal(round, lambda done: bar.update(int(100 * done) - bar.n))
