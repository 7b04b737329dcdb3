"""Writes the bit strings that test streams are made of."""


class Bits:
    """Each method adds to the end, and gives the string back."""

    def __init__(self):
        self.text = ""

    def u(self, count, *values):
        for value in values:
            assert 0 <= value < 1 << count
            self.text += format(value, f"0{count}b")
        return self

    def put(self, text):
        """Literal bits. Spaces are for the reader."""
        self.text += text.replace(" ", "")
        return self

    def ue(self, *values):
        for value in values:
            self.u(2 * (value + 1).bit_length() - 1, value + 1)
        return self

    def align(self):
        return self.put("0" * (-len(self.text) % 8))

    def bytes(self):
        self.align()
        return int(self.text, 2).to_bytes(len(self.text) // 8, "big")

    def ended(self):
        """With a 1 bit before the zeros that fill the last byte."""
        return self.put("1").bytes()
