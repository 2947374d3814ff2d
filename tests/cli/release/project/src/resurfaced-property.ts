interface Track { title: string }
interface Tagged { title: string; genre?: string }

const row = { title: "Intro", genre: 12 };
const track: Track = row;
const tagged: Tagged = track;
tagged.genre?.toLowerCase();
